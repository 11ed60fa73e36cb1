import { isRequired } from '../attributes/required';
import { shapeOf } from '../attributes/shape';
import { nestedClassesOf, type ValueType } from '../attributes/value-type';
import {
  definitionsWithin,
  type Attempts,
  type Definition,
  type PreConditionDefinition,
  type StepDefinition,
} from '../definition/definition';
import { definitionOf } from '../definition/read';
import type { Class } from '../kind/types';
import type { Output } from '../output/output';
import type { OutputObject, OutputType } from '../output/output-type';

/** An attribute, as plain data. */
export interface AttributeExplanation {
  /** The field's name. */
  readonly name: string;
  /** The key that a caller sends it under. */
  readonly key: string;
  /** Such as `string`, `integer[]`, `oneOf(draft, live)` or a class's name. */
  readonly type: string;
  /** Whether a caller must send it. */
  readonly required: boolean;
  /** Whether it keeps `null`. */
  readonly nullable: boolean;
  /** Whether it is secret. */
  readonly secret: boolean;
  /** The names of its rules. */
  readonly rules: readonly string[];
  /** What it means. */
  readonly description?: string;
  /** A value that it may have. */
  readonly example?: unknown;
  /** The attributes of its nested class. They are not repeated inside a class that contains itself. */
  readonly attributes?: readonly AttributeExplanation[];
}

/** What a success holds, as plain data. */
export interface OutputExplanation {
  /** How it is declared. */
  readonly form: 'class' | 'list' | 'schema';
  /** Such as `ArticleView`, `ArticleView[]` or `zod schema`. */
  readonly name: string;
  /** The keys of the class. A schema lists none. */
  readonly attributes: readonly AttributeExplanation[];
}

/** A pre-condition, as plain data. */
export interface PreConditionExplanation {
  /** The member's name. */
  readonly name: string;
  /** The name of the field's class; a method has none. */
  readonly class?: string;
}

/** A step, as plain data. */
export interface StepExplanation extends PreConditionExplanation {
  /** What the step is. */
  readonly kind: 'method' | 'command' | 'useCase';
  /** The name of its builder. */
  readonly builder?: string;
  /** The names of its validators, in order. */
  readonly validators: readonly string[];
  /** The name of the method that undoes it. */
  readonly undo?: string;
  /** The names of the values that it alone is given. */
  readonly with?: readonly string[];
  /** How it is tried again. */
  readonly retry?: { readonly attempts: number; readonly delay?: number; readonly maxDelay: number };
  /** The milliseconds that each attempt has. */
  readonly timeout?: number;
  /** The use case that it runs. */
  readonly useCase?: Explanation;
}

/** A use case or flow, as plain data. */
export interface Explanation {
  /** The use case's `name`. */
  readonly name: string;
  /** What it does. */
  readonly description?: string;
  /** A class, or one of the three kinds of flow. */
  readonly kind: 'useCase' | 'flow' | 'firstOf' | 'all';
  /** For a `'flow'` that is no plain sequence. */
  readonly mode?: 'parallel' | 'onlyIf';
  /** How many members of a `parallel` may be at work at once, if there is a limit. */
  readonly concurrency?: number;
  /** How it is tried again. */
  readonly retry?: { readonly attempts: number; readonly delay?: number; readonly maxDelay: number };
  /** The milliseconds that each attempt has. */
  readonly timeout?: number;
  /** Present when a failure inside another transaction is rolled back alone. */
  readonly savepoint?: true;
  /** Whether a throw becomes a failure. */
  readonly safe: boolean;
  /** Whether its steps run in a transaction. */
  readonly transaction: boolean;
  /** What becomes of a key that no attribute declares. */
  readonly unknownKeys: 'strip' | 'reject';
  /** How it takes its input. */
  readonly input: 'attributes' | 'class' | 'schema' | 'untouched';
  /** Its own attributes, or those of its input class. */
  readonly attributes: readonly AttributeExplanation[];
  /** In the order they run. */
  readonly preConditions: readonly PreConditionExplanation[];
  /** In the order they run. */
  readonly steps: readonly StepExplanation[];
  /** What its `@Output` declares. */
  readonly output?: OutputExplanation;
  /** Every class that a call may ask its container for, at any depth. Not enumerable. */
  readonly classes: {
    /** A call needs a new instance of each. Flows are not among them, as nothing is built for a flow. */
    readonly useCases: readonly Class[];
    /** Pre-conditions, commands, builders, validators and constraints. */
    readonly collaborators: readonly Class[];
  };
}

/**
 * The definition of a use case as plain data. Throws a `DefinitionError` if it is faulty.
 *
 * @example
 * explain(CreateRepository).steps.map((step) => step.name); // ['create', 'announce']
 */
export function explain(useCase: Class): Explanation {
  return explainDefinition(definitionOf(useCase));
}

function explainDefinition(definition: Definition): Explanation {
  const { name, isFlow, order, safe, transaction, rejectUnknown, input, preConditions, steps } = definition;
  const explanation: Omit<Explanation, 'classes'> = {
    name,
    ...notesOf(definition),
    kind: order === 'firstOf' || order === 'all' ? order : isFlow ? 'flow' : 'useCase',
    ...(order === 'parallel' ? { mode: order } : definition.predicate && { mode: 'onlyIf' }),
    ...(definition.concurrency < Infinity && { concurrency: definition.concurrency }),
    ...explainAttempts(definition),
    ...(transaction === 'savepoint' && { savepoint: true }),
    safe,
    transaction: Boolean(transaction),
    unknownKeys: rejectUnknown ? 'reject' : 'strip',
    input: input.form,
    attributes: 'reader' in input ? explainAttributes([input.reader.shape.type], []) : [],
    preConditions: preConditions.map(explainMember),
    steps: steps.map(explainStep),
    ...(definition.output && { output: explainOutput(definition.output) }),
  };
  return Object.defineProperty(explanation, 'classes', { get: () => classesOf(definition) }) as Explanation;
}

function classesOf(definition: Definition): Explanation['classes'] {
  const definitions = definitionsWithin(definition);
  return {
    useCases: definitions.flatMap(({ type, isFlow }) => (isFlow ? [] : [type])),
    collaborators: [
      ...new Set(
        definitions.flatMap(({ collaborators, constraints }) => [
          ...collaborators.flatMap(({ type, handBuilt }) => (handBuilt ? [] : [type])),
          ...constraints,
        ]),
      ),
    ],
  };
}

function explainAttributes(types: readonly Class[], outer: readonly Class[]): AttributeExplanation[] {
  const explained = types.flatMap((type) =>
    shapeOf(type)
      .fields.filter(({ computed }) => !computed)
      .map((field) => {
        const { name, key, nullable, secret, rules } = field;
        const nested = nestedClassesOf(field.type).filter((each) => each !== type && !outer.includes(each));
        const explanation = {
          name,
          key,
          type: typeName(field.type),
          required: isRequired(type, field),
          nullable,
          secret,
          rules: rules.checks.map(({ code }) => code),
          ...notesOf(field.options),
        };
        return nested.length > 0
          ? { ...explanation, attributes: explainAttributes(nested, [...outer, type]) }
          : explanation;
      }),
  );
  // The classes that a discriminator picks from share their base's fields.
  const secretLast = [...explained, ...explained.filter(({ secret }) => secret)];
  return [...new Map(secretLast.map((each) => [each.name, each])).values()];
}

function explainOutput({ name, type }: Output): OutputExplanation {
  if (type.form === 'schema') return { form: 'schema', name, attributes: [] };
  return { form: type.form === 'list' ? 'list' : 'class', name, attributes: explainKeys(type, []) };
}

function explainKeys(type: OutputType, outer: readonly OutputObject[]): AttributeExplanation[] {
  if (type.form === 'list') return explainKeys(type.item, outer);
  if (type.form === 'choice') {
    const keys = type.choices.flatMap(({ object }) => explainKeys(object, outer));
    return [...new Map(keys.map((key) => [key.name, key])).values()];
  }
  if (type.form !== 'object' || outer.includes(type)) return [];
  return type.keys.map(({ name, type: held, optional, nullable, options, rules }) => {
    const attributes = explainKeys(held, [...outer, type]);
    return {
      name,
      key: name,
      type: typeName(held),
      required: !optional,
      nullable,
      secret: options.secret === true,
      rules: rules.checks.flatMap(({ code, test }) => (test ? [code] : [])),
      ...notesOf(options),
      ...(attributes.length > 0 && { attributes }),
    };
  });
}

function notesOf({ description, example }: { description?: string; example?: unknown }): object {
  return { ...(description !== undefined && { description }), ...(example !== undefined && { example }) };
}

function typeName(type: ValueType | OutputType): string {
  if (type.form === 'untyped') return 'Any';
  if (type.form === 'choice') return type.choices.map(({ object }) => typeName(object)).join(' | ');
  if (type.form === 'list') return `${typeName(type.item)}[]`;
  if (type.form === 'scalar') return type.values ? `oneOf(${type.values.map(String).join(', ')})` : type.name;
  return 'type' in type ? type.type.name : type.kind.name;
}

function explainAttempts({ retry, timeout }: Attempts): Pick<Explanation, 'retry' | 'timeout'> {
  const delay = retry?.delay === undefined ? {} : { delay: retry.delay };
  return {
    ...(retry && { retry: { attempts: retry.attempts, ...delay, maxDelay: retry.maxDelay } }),
    ...(timeout && { timeout }),
  };
}

function explainMember({ name, collaborator }: PreConditionDefinition): PreConditionExplanation {
  return collaborator ? { name, class: collaborator.type.name } : { name };
}

function explainStep(step: StepDefinition): StepExplanation {
  const { collaborator, inner, values, validators } = step;
  const command = collaborator?.type;
  const named = typeof step.builder === 'object' ? step.builder.type : step.builder;
  const builder = named ?? (command && 'build' in command.prototype ? command : undefined);
  const undo = step.undo ?? (command && 'undo' in command.prototype ? 'undo' : undefined);
  return {
    ...explainMember(step),
    kind: inner ? 'useCase' : command ? 'command' : 'method',
    ...(builder && { builder: builder.name }),
    validators: validators.map(({ name }) => name),
    ...(undo && { undo }),
    ...(values && { with: Object.keys(values) }),
    ...explainAttempts(step),
    ...(inner && { useCase: explainDefinition(inner) }),
  };
}
