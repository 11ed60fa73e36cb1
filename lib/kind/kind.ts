import { defineKind, isKind, type Kind as KindOf } from './define';
import * as guards from './guards';
import { Maybe } from './maybe';
import type { AnyFunction, Class } from './types';

export type Kind<T = unknown> = KindOf<T>;

type Literal = string | number | boolean | bigint | symbol | null | undefined;
type TypeOfKind<K> = K extends Kind<infer T> ? T : never;

/** What a class stands for: the wrappers stand for their primitives. */
export type InstanceOf<C> = C extends StringConstructor
  ? string
  : C extends NumberConstructor
    ? number
    : C extends BooleanConstructor
      ? boolean
      : C extends BigIntConstructor
        ? bigint
        : C extends SymbolConstructor
          ? symbol
          : C extends { readonly prototype: infer T }
            ? WithoutAny<C, T>
            : never;

/** The standard library types the prototypes of its containers with `any`. */
type WithoutAny<C, T> = C extends ArrayConstructor
  ? unknown[]
  : C extends MapConstructor
    ? Map<unknown, unknown>
    : C extends SetConstructor
      ? Set<unknown>
      : C extends PromiseConstructor
        ? Promise<unknown>
        : T;

/** A class, even one with a private constructor, or `BigInt` or `Symbol`. */
export type ClassLike = CallableFunction | NewableFunction;

const primitive = <T>(name: string): Kind<T> => {
  const type = name.toLowerCase();
  return defineKind(name, (value) => typeof value === type);
};

const builtIn = {
  /** Any text. */
  String: primitive<string>('String'),
  /** Any number but NaN. */
  Number: defineKind<number>('Number', (value) => typeof value === 'number' && !Number.isNaN(value)),
  /** A whole number that a `number` holds exactly. */
  Integer: defineKind<number>('Integer', Number.isSafeInteger),
  /** A `bigint`. */
  BigInt: primitive<bigint>('BigInt'),
  /** `true` or `false`. */
  Boolean: primitive<boolean>('Boolean'),
  /** A `symbol`. */
  Symbol: primitive<symbol>('Symbol'),
  /** A valid Date. */
  Date: defineKind<Date>('Date', isValidDate),
  /** A regular expression. */
  RegExp: defineKind<RegExp>('RegExp', guards.isRegExp),
  /** A list of anything. */
  Array: defineKind<unknown[]>('Array', Array.isArray),
  /** A plain object: no list, and no instance of a class. */
  Object: defineKind<Record<string, unknown>>('Object', guards.isPlainObject),
  /** A Map. */
  Map: defineKind<Map<unknown, unknown>>('Map', guards.isMap),
  /** A Set. */
  Set: defineKind<Set<unknown>>('Set', guards.isSet),
  /** Any function. */
  Function: primitive<AnyFunction>('Function'),
  /** A class, as opposed to a plain function. */
  Class: defineKind<Class>('Class', guards.isClass),
  /** Anything that `for...of` can walk. */
  Iterable: defineKind<Iterable<unknown>>('Iterable', (value) => typeof Object(value)[Symbol.iterator] === 'function'),
  /** A Promise. */
  Promise: defineKind<Promise<unknown>>('Promise', guards.isPromise),
  /** An Error. */
  Error: defineKind<Error>('Error', guards.isError),
  /** A Maybe, some or none. */
  Maybe: defineKind<Maybe<unknown>>('Maybe', (value) => value instanceof Maybe),
  /** Every value. */
  Any: defineKind<unknown>('Any', () => true),
};

function isValidDate(value: unknown): boolean {
  try {
    return guards.isDate(value) && !Number.isNaN(Date.prototype.getTime.call(value));
  } catch {
    return false; // It has a Date's prototype, but is none.
  }
}

const kindOfClass = new WeakMap<object, Kind>(
  [String, Number, BigInt, Boolean, Symbol, Date, RegExp, Array, Object, Map, Set, Function, Promise, Error].map(
    (type) => [type, builtIn[type.name as keyof typeof builtIn]],
  ),
).set(Maybe, builtIn.Maybe);

function need(condition: boolean, advice: string): asserts condition {
  if (!condition) throw new TypeError(advice);
}

function of<C extends ClassLike>(type: C): Kind<InstanceOf<C>> {
  need(guards.isConstructor(type), 'Kind.of() takes a class.');
  if (!kindOfClass.has(type))
    kindOfClass.set(
      type,
      defineKind(type.name, (value) => value instanceof type, { type }),
    );
  return kindOfClass.get(type) as Kind<InstanceOf<C>>;
}

function oneOf<const V extends readonly Literal[]>(...values: V): Kind<V[number]>;
function oneOf<const V extends readonly Literal[]>(values: V): Kind<V[number]>;
function oneOf<const E extends Record<string, string | number>>(anEnum: E): Kind<E[keyof E]>;
function oneOf(...given: unknown[]): Kind {
  const [first] = given;
  const values = given.length === 1 && guards.isObject(first) ? valuesOf(first) : given;
  need(values.length > 0, 'Kind.oneOf() takes at least one value, or an enum.');
  return defineKind(`oneOf(${values.map(String).join(', ')})`, (value) => values.includes(value), { values });
}

/** A numeric enum also maps each number back to its name; those entries are no values. */
function valuesOf(anEnum: guards.Dictionary): unknown[] {
  const isReverse = (key: string, value: unknown): boolean =>
    typeof value === 'string' && typeof anEnum[value] === 'number' && String(anEnum[value]) === key;
  if (Array.isArray(anEnum)) return [...anEnum];
  return Object.entries(anEnum).flatMap(([key, value]) => (isReverse(key, value) ? [] : [value]));
}

/**
 * Checks of what a value is, which narrow its type. A Kind is also an attribute's type.
 *
 * @example
 * const ids = values.filter(Kind.Integer.is);
 * const user = Kind.of(User).assert(value);
 */
export const Kind = Object.freeze({
  ...builtIn,

  /** An instance of the class or of a subclass. The same class gives the same Kind each time. */
  of,

  /** One of these values, or a value of this enum. */
  oneOf,

  /** An instance of the class itself, not of a subclass. */
  exactly<C extends ClassLike>(type: C): Kind<InstanceOf<C>> {
    need(guards.isConstructor(type), 'Kind.exactly() takes a class.');
    const { is } = of(type);
    return defineKind(`exactly(${type.name})`, (value) => is(value) && Object.getPrototypeOf(value) === type.prototype);
  },

  /** The class itself, or a class that extends it. */
  subclassOf<T>(type: Class<T>): Kind<Class<T>> {
    need(guards.isConstructor(type), 'Kind.subclassOf() takes a class.');
    return defineKind(
      `subclassOf(${type.name})`,
      (value) => value === type || (guards.isConstructor(value) && value.prototype instanceof type),
    );
  },

  /** A list whose items are all of this kind. */
  arrayOf<T>(item: Kind<T>): Kind<T[]> {
    need(isKind(item), 'Kind.arrayOf() takes a Kind. For a class, pass Kind.of(TheClass).');
    const isList = (value: unknown): boolean => Array.isArray(value) && value.findIndex((each) => !item.is(each)) < 0;
    return defineKind(`arrayOf(${item.name})`, isList, { item });
  },

  /** A value of any of these kinds. */
  union<K extends readonly Kind[]>(...kinds: K): Kind<TypeOfKind<K[number]>> {
    need(kinds.length > 0 && kinds.every(isKind), 'Kind.union() takes one or more Kinds.');
    return defineKind(kinds.map(({ name }) => name).join(' | '), (value) => kinds.some(({ is }) => is(value)));
  },

  /** Anything that has all these methods. */
  respondingTo<const M extends readonly PropertyKey[]>(
    ...methods: M
  ): Kind<Record<M[number], (...args: unknown[]) => unknown>> {
    need(methods.length > 0, 'Kind.respondingTo() takes one or more method names.');
    return defineKind(
      `respondingTo(${methods.map(String).join(', ')})`,
      (value) =>
        value !== null && value !== undefined && methods.every((name) => typeof Object(value)[name] === 'function'),
    );
  },

  /** A kind of your own. A type guard gives it its type. */
  define<T = unknown>(name: string, guard: ((value: unknown) => value is T) | ((value: unknown) => boolean)): Kind<T> {
    need(typeof name === 'string' && typeof guard === 'function', 'Kind.define() takes a name and a guard function.');
    return defineKind(name, guard);
  },
});
