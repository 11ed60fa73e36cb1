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
import type {
  AttributeExplanation,
  Explanation,
  OutputExplanation,
  PreConditionExplanation,
  StepExplanation,
} from './explanation';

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
    attributes: 'reader' in input ? explainAttributes([input.reader.shape.type], [], input.secrets) : [],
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

function explainAttributes(
  types: readonly Class[],
  outer: readonly Class[],
  secrets: readonly string[] = [],
): AttributeExplanation[] {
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
          secret: secret || secrets.includes(name),
          rules: rules.checks.map(({ code }) => code),
          ...notesOf(field.options),
        };
        return nested.length > 0
          ? { ...explanation, attributes: explainAttributes(nested, [...outer, type], secrets) }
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
