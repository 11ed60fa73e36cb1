import 'reflect-metadata';
import { container } from 'tsyringe';
import { classOf, type Dictionary } from '../kind/guards';
import { printable } from '../kind/printable';
import type { Class } from '../kind/types';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import { warn } from '../outcome/warning';
import { runCustomRules } from '../validation/custom-rules';
import type { Issue } from '../validation/findings';
import type { SchemaResult } from '../validation/standard-schema';
import { describeClass } from '../json-schema/objects';
import { describeOutputClass } from '../json-schema/outputs';
import { faceOf, verdictOf, type StandardJsonSchema } from '../json-schema/standard';

import { diffOf, type Diff } from './diff';
import { DEFAULT_LIMITS } from '../conversion/limits';
import { Immutable, readerOf, type ObjectReader } from '../conversion/object-reader';
import { readInput, readLayers } from '../conversion/read-input';
import { Reading } from '../conversion/reading';
import { shapeOf, shapesWithin } from '../attributes/shape';
import { keysOf, sourceOf, type Layers } from '../conversion/source';
import type { DataOf, valueObject, Wire } from '../attributes/types';

/** Thrown by `from` and `with` when the values are not valid. */
export class AttributesError extends Error {
  override readonly name = 'AttributesError';

  constructor(
    type: Class,
    /** Every fault, as a `validationFailed` outcome would list them. */
    readonly errors: readonly Issue[],
  ) {
    super(`${type.name} is not valid: ${printable(errors.map(({ message }) => message).join('; '))}`);
  }
}

type Name<T> = keyof DataOf<T> & string;
type Extra<T> = Exclude<keyof T, keyof Attributes> & string;
type Added<T, K extends keyof T> = { [P in K]: T[P] extends () => infer R ? R : T[P] };

/**
 * The base of value objects: frozen, validated instances of a class with `@Attribute` fields.
 * Such a class is also a Standard Schema.
 *
 * @example
 * class Person extends Attributes {
 *   @Attribute() readonly name!: string;
 *   @Attribute(Kind.Integer) readonly age!: number;
 * }
 * const older = Person.from({ name: 'Ada', age: '36' }).with({ age: 37 });
 */
export abstract class Attributes extends Immutable {
  declare readonly [valueObject]?: true;

  /** A frozen, valid instance from a plain object or any object's getters. Else throws an `AttributesError`. */
  static from<T extends Attributes>(this: new () => T, source: unknown): T {
    return valid(this, build(this, source));
  }

  /** The errors that `from` would throw; an empty list if there are none. */
  static errorsOf(this: new () => Attributes, source: unknown): Issue[] {
    return build(this, source).errors;
  }

  /** The declared names, a parent's first. With `secret`, only those that are secret, or only the others. */
  static attributeNames<T extends Attributes>(
    this: new () => T,
    options: { readonly secret?: boolean } = {},
  ): Name<T>[] {
    refuseUnknownOptions(`${this.name}.attributeNames`, options, ['secret']);
    const { secret } = options;
    return shapeOf(this).fields.flatMap((field) =>
      (secret ?? field.secret) === field.secret ? [field.name as Name<T>] : [],
    );
  }

  /** Whether a name that comes from outside may be read: it is an attribute's, and no secret's. */
  static hasAttribute<T extends Attributes>(this: new () => T, name: unknown): name is Name<T> {
    return shapeOf(this).fields.some((field) => field.name === name && !field.secret);
  }

  /** The class as a Standard Schema and a Standard JSON Schema, for routers, form libraries and AI tools. */
  static get '~standard'(): StandardJsonSchema<unknown, Attributes>['~standard'] {
    const validate = (source: unknown): SchemaResult<Attributes> => {
      const { value, errors } = build(this, source);
      return verdictOf(value, errors);
    };
    return {
      version: 1,
      vendor: 'casework',
      validate,
      jsonSchema: faceOf(
        this.name,
        () => describeClass(this),
        () => describeOutputClass(this),
      ),
    };
  }

  /** A new, valid instance with these changes. The other values are kept, and not transformed again. */
  with(changes: { readonly [K in Name<this>]?: Wire<this[K & keyof this]> | null }): this;
  /** The same, in the form that the compiler can follow inside the class itself. */
  with<K extends keyof this>(changes: Pick<this, K>): this;
  with(changes: object): this {
    const type = classOf(this) as Class<this>;
    const source = sourceOf(changes);
    if (source === undefined) return valid(type, build(type, changes));
    const names = keysOf(source);
    const changed = shapeOf(type).fields.filter(({ name }) => names.includes(name));
    const raw = Object.fromEntries(changed.map(({ name, key }) => [key, source[name]]));
    const current = this as unknown as Dictionary;
    const layers: Layers = {
      raw,
      holderOf: (name) => (names.includes(name) ? undefined : current),
      snapshot: () => ({ ...current, ...raw }),
    };
    return valid(type, build(type, undefined, layers));
  }

  /** The attributes as a plain object, without the secret ones. `with` names getters or methods to add. */
  attributes<
    const Only extends keyof this & string = Name<this> & keyof this,
    const Without extends keyof this & string = never,
    const With extends Extra<this> = never,
  >({
    only,
    without,
    with: added = [],
  }: { only?: readonly Only[]; without?: readonly Without[]; with?: readonly With[] } = {}): Pick<
    this,
    Exclude<Only, Without> & keyof this
  > &
    Added<this, With> {
    const { fields, secrets } = shapeOf(classOf(this) as Class);
    const current = this as unknown as Dictionary;
    const missing = added.find((name) => !(name in current));
    if (missing !== undefined) throw new TypeError(`${classOf(this)?.name} has no getter or method "${missing}".`);

    const stray = only?.find((name) => !fields.some((field) => field.name === name));
    if (stray !== undefined)
      throw new TypeError(`${classOf(this)?.name} has no attribute "${stray}". For a getter or method, use "with".`);

    const names = fields
      .map(({ name }) => name)
      .filter((name) => Object.hasOwn(current, name) && (only?.includes(name as Only) ?? true));
    const shown = [...names, ...added].filter((name) => !secrets.includes(name) && !without?.includes(name as Without));
    const read = (name: string): unknown => {
      const value = current[name];
      return typeof value === 'function' && !names.includes(name) ? value.call(this) : value;
    };
    return Object.fromEntries(shown.map((name) => [name, read(name)])) as never;
  }

  /** How `other` differs from this one. Dates, lists and nested objects are compared by value. */
  diff(other: this): Diff<this> {
    const type = classOf(this) as Class;
    if (!(other instanceof type)) throw new TypeError(`A ${type.name} can be compared only with another ${type.name}.`);
    return diffOf(shapeOf(type).fields, this as unknown as Dictionary, other as unknown as Dictionary) as never;
  }
}

const checked = new WeakSet<Class>();

function asyncRule(rule: string): never {
  throw new DefinitionError(`A value object is built at once, but ${rule} is async. Move that rule to a use case.`);
}

/** Refuses an async rule even when this input would not reach it. */
function syncReaderOf(type: Class): ObjectReader {
  if (typeof type !== 'function')
    throw new TypeError('This method needs its class. Write (source) => TheClass.from(source).');
  if (!checked.has(type)) {
    for (const { place, rules } of shapesWithin(shapeOf(type)).flatMap(({ fields }) => fields)) {
      for (const { async, code } of rules.checks) if (async) asyncRule(`the rule ${code} of ${place}`);
    }
    checked.add(type);
  }
  return readerOf(type);
}

function build<T>(type: Class<T>, source: unknown, layers?: Layers): { value: T; errors: Issue[] } {
  const reader = syncReaderOf(type);
  const reading = new Reading(DEFAULT_LIMITS, { validate: true, rejectUnknown: false });
  const target = reader.create();
  if (layers) readLayers(reader, target, layers, reading);
  else readInput(reader, target, source, reading);
  for (const warning of reading.warnings ?? []) warn(type, warning);
  void runCustomRules(reading, {
    resolve: (constraint) => container.resolve(constraint as never),
    wait: (_promise, rule) => asyncRule(rule),
  });
  return { value: Object.freeze(target) as T, errors: reading.issues() };
}

function valid<T>(type: Class<T>, { value, errors }: { value: T; errors: Issue[] }): T {
  if (errors.length > 0) throw new AttributesError(type, errors);
  return value;
}
