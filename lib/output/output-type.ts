// An output class as a tree of types, read once from the same decorators as an input class.
import { declarationsOf, prototypeMember, type AttributeOptions } from '../attributes/declarations';
import { initialValueOf } from '../attributes/initialisers';
import { shapeOf } from '../attributes/shape';
import {
  decoratedProperties,
  decorationsOf,
  excludesByDefault,
  outgoingDecorationsOf,
  type Transformer,
} from '../attributes/transformer';
import { valueTypeOf, type List, type Nested, type ValueType } from '../attributes/value-type';
import { partsOf } from '../kind/define';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import { DefinitionError, Faults } from '../outcome/definition-error';
import type { Scalar } from '../scalars/scalars';
import { readRules, rulesOf, selectRules, type PropertyRules } from '../validation/rules';

export type OutputType = Scalar | OutputList | OutputObject | OutputChoice | FreeForm | Untyped;

export interface OutputList extends Omit<List, 'item'> {
  readonly item: OutputType;
}

export interface OutputObject {
  readonly form: 'object';
  readonly type: Class;
  readonly keys: readonly OutputKey[];
}

/** A `@Type` with a discriminator. */
export interface OutputChoice {
  readonly form: 'choice';
  readonly property: string;
  readonly choices: readonly { readonly tag: string; readonly object: OutputObject }[];
}

/** Handed on as it is, since the author asked for that. */
export interface FreeForm {
  readonly form: 'free';
  readonly kind: Kind;
}

/** A DTO's field whose type cannot be known. It may hold anything that has no keys. */
export interface Untyped {
  readonly form: 'untyped';
}

export interface OutputKey {
  readonly name: string;
  /** The source's other name for it, from `@Expose({ name })`. */
  readonly alias: string | undefined;
  readonly type: OutputType;
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly options: AttributeOptions;
  /** What stands in for a missing value: a default, or the field's initialiser. */
  readonly fallback: unknown;
  /** The output class's own getter, for a source that lacks the key. */
  readonly getter: (() => unknown) | undefined;
  readonly transforms: readonly Transformer[];
  readonly rules: PropertyRules;
}

const objects = new WeakMap<Class, OutputObject>();

/** Reads the class and every class inside it. Nothing is kept unless all are free of faults. */
export function outputObjectOf(root: Class, place: string): OutputObject {
  const found = new Map<Class, OutputObject>();
  const faults = new Faults();

  function objectOf(type: Class, place: string): OutputObject {
    const known = objects.get(type) ?? found.get(type);
    if (known) return known;
    const keys: OutputKey[] = [];
    const object: OutputObject = { form: 'object', type, keys };
    found.set(type, object); // Before its keys, since a class may contain itself.
    const names = namesOf(type);
    if (names.length === 0)
      faults.add(
        `${place}: ${type.name} declares no keys, so it cannot be an output. Give its fields @Attribute(), or name a class that has them.`,
      );
    keys.push(...faults.map(names, (name) => keyOf(type, name, objectOf)));
    return object;
  }

  const object = objectOf(root, place);
  faults.throwIfAny();
  for (const [type, each] of found) objects.set(type, each);
  return object;
}

type ObjectOf = (type: Class, place: string) => OutputObject;

function namesOf(type: Class): string[] {
  shapeOf(type); // It finds the faults in the declarations.
  const declarations = declarationsOf(type);
  const names = new Set([...declarations.keys(), ...rulesOf(type).keys(), ...decoratedProperties(type)]);
  return [...names].filter((name) => {
    const { exposed, excluded } = outgoingDecorationsOf(type, name);
    if (declarations.has(name)) return !excluded || declarations.get(name)?.options.secret;
    const member = prototypeMember(type, name);
    const needsExposing = excludesByDefault(type) || member?.get !== undefined;
    return !excluded && !member?.value && (exposed || !needsExposing);
  });
}

function keyOf(owner: Class, name: string, objectOf: ObjectOf): OutputKey {
  const declaration = declarationsOf(owner).get(name);
  const written = rulesOf(owner).get(name) ?? [];
  const rules = selectRules(written, []);
  const { key, type: decoration, transforms: incoming } = decorationsOf(owner, name);
  const { transforms: outgoing } = outgoingDecorationsOf(owner, name);
  const options = declaration?.options ?? {};
  const keepsInitial = shapeOf(owner).fields.find((field) => field.name === name)?.keepsInitial !== false;
  const passes = (value: unknown): boolean =>
    rules.optional || rules.conditions.length > 0 || rules.checks.every(({ test }) => test?.(value) !== false);

  // `@IsObject()` lets an input be plain data. An output with a class still sends only that class's keys.
  const clues = readRules(written.filter((rule) => rule.name !== 'isObject'));
  const type = valueTypeOf({ owner, name, declaration, decoration, rules: clues });
  if (type.form === 'reference' && type.fault) throw new DefinitionError(type.fault);
  const isFree = declaration !== undefined || rules.checks.some(({ code }) => code === 'isObject');
  return {
    name,
    alias: key === name ? undefined : key,
    type: typeOf(type, `${owner.name}.${name}`, isFree, objectOf),
    // A DTO's own rules decide about absence and null.
    optional: declaration ? options.optional === true : passes(undefined),
    nullable: declaration ? options.nullable === true : passes(null),
    options,
    fallback: options.default === undefined && keepsInitial ? initialValueOf(owner, name) : options.default,
    getter: prototypeMember(owner, name)?.get,
    // A pair of transforms undo each other, and the value is on its way out.
    transforms: outgoing.length > 0 ? outgoing : incoming,
    rules,
  };
}

function typeOf(type: ValueType, place: string, isFree: boolean, objectOf: ObjectOf): OutputType {
  if (type.form === 'scalar') return type;
  if (type.form === 'list') return { ...type, item: typeOf(type.item, place, isFree, objectOf) };
  if (type.form === 'nested') return type.choice ? choiceOf(type.choice, place, objectOf) : objectOf(type.type, place);

  // An input takes an entity by reference. An output must not, or all that the entity holds would be sent.
  const { kind } = type;
  const named = partsOf(kind).type;
  const writesItself = named && 'toJSON' in named.prototype && namesOf(named).length === 0;
  if (named && !writesItself && !isBuiltIn(named)) return objectOf(named, place);
  return kind === Kind.Any && !isFree ? { form: 'untyped' } : { form: 'free', kind };
}

function isBuiltIn(type: Class): boolean {
  return Reflect.get(globalThis, type.name) === type;
}

function choiceOf({ options }: NonNullable<Nested['choice']>, place: string, objectOf: ObjectOf): OutputChoice {
  if (!options?.discriminator)
    throw new DefinitionError(
      `${place}: an output's keys must be known in advance, so a function cannot pick its class. Give @Type a discriminator.`,
    );
  const { property, subTypes } = options.discriminator;
  const choices = subTypes.map(({ name, value }) => ({ tag: name, object: objectOf(value, place) }));
  return { form: 'choice', property, choices };
}

/** The types inside this one, at any depth, each once. It is among them only if it contains itself. */
export function typesWithin(type: OutputType): Set<OutputType> {
  const found = new Set(partsIn(type));
  for (const each of found) for (const part of partsIn(each)) found.add(part);
  return found;
}

function partsIn(type: OutputType): OutputType[] {
  if (type.form === 'list') return [type.item];
  if (type.form === 'object') return type.keys.map((key) => key.type);
  return type.form === 'choice' ? type.choices.map(({ object }) => object) : [];
}
