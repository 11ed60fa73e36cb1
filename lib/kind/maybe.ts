import { isMap, sortOf } from './guards';
import type { AnyFunction } from './types';

type Present<T> = T extends Maybe<infer Inner> ? Inner : NonNullable<T>;
// A mapped type would leave a text or a number as it is, so this goes through the keys one by one.
type MethodOf<T> = T extends unknown ? MethodAmong<T, keyof T> : never;
type MethodAmong<T, K extends keyof T> = K extends unknown
  ? NonNullable<T[K]> extends AnyFunction
    ? K
    : never
  : never;
type At<T, K> = T extends unknown ? (K extends keyof T ? NonNullable<T[K]> : never) : never;
type ArgumentsOf<F> = [F] extends [never] ? unknown[] : [F] extends [(...args: infer A) => unknown] ? A : unknown[];
type ResultOf<F> = [F] extends [never] ? unknown : F extends (...args: never[]) => infer R ? Present<R> : never;
type Item<T, K> = T extends ReadonlyMap<unknown, infer V> ? V : K extends keyof T ? T[K] : unknown;
type Dig<T, Keys> = Keys extends readonly [infer K, ...infer Rest]
  ? Dig<Present<Item<T, K>>, Rest>
  : Keys extends readonly []
    ? T
    : unknown;

/**
 * A value that may be missing. Only `null` and `undefined` are none, and a Maybe is never wrapped in another.
 *
 * @example
 * Maybe.of(user).dig('address', 'city').try('toUpperCase').valueOr('nowhere');
 */
export class Maybe<out T> {
  /** The value; for a none, the `null` or `undefined` that made it one. */
  readonly value: T | null | undefined;

  private constructor(value: T | null | undefined) {
    this.value = value;
    Object.freeze(this);
  }

  /** Some value, or none for `null` and `undefined`. */
  static of<T>(value: T): Maybe<Present<T>> {
    return (value instanceof Maybe ? value : new Maybe(value)) as Maybe<Present<T>>;
  }

  /** Some value. Throws a `TypeError` when there is none. */
  static some<T extends NonNullable<unknown>>(value: T): Maybe<Present<T>> {
    const maybe = Maybe.of(value);
    if (maybe.isNone()) throw new TypeError('Maybe.some() needs a value. Use Maybe.of() when it may be missing.');
    return maybe;
  }

  /** No value. */
  static none<T = never>(): Maybe<T> {
    return new Maybe<T>(undefined);
  }

  /** Whether there is a value; narrows `value`. */
  isSome(): this is { readonly value: T } {
    return this.value !== null && this.value !== undefined;
  }

  /** Whether there is no value; narrows `value`. */
  isNone(): this is { readonly value: null | undefined } {
    return !this.isSome();
  }

  /** Converts the value, if there is one. A Maybe that `convert` returns is flattened. */
  map<R>(convert: (value: T) => R): Maybe<Present<R>> {
    return (this.isSome() ? Maybe.of(convert(this.value as T)) : this) as Maybe<Present<R>>;
  }

  /** Keeps the value only if it passes `test`. */
  filter<S extends T>(test: (value: T) => value is S): Maybe<S>;
  filter(test: (value: T) => unknown): Maybe<T>;
  filter(test: (value: T) => unknown): Maybe<T> {
    return this.isSome() && !test(this.value as T) ? Maybe.none() : this;
  }

  /** Calls a function with the value. */
  try<V, A extends unknown[], R>(this: Maybe<V>, call: (value: V, ...args: A) => R, ...args: A): Maybe<Present<R>>;
  /** Calls a method of the value; none if it has no such method. */
  try<V, K extends MethodOf<V> | (string & {})>(
    this: Maybe<V>,
    method: K,
    ...args: ArgumentsOf<At<V, K>>
  ): Maybe<ResultOf<At<V, K>>>;
  try(method: Callee, ...args: unknown[]): unknown {
    return this.map((value) => callerOf(value, method)?.(...args));
  }

  /** Calls a function with the value. */
  invoke<V, A extends unknown[], R>(this: Maybe<V>, call: (value: V, ...args: A) => R, ...args: A): Maybe<Present<R>>;
  /** Calls a method of the value. Throws a `TypeError` if it has no such method. */
  invoke<V, K extends MethodOf<V>>(
    this: Maybe<V>,
    method: K,
    ...args: ArgumentsOf<At<V, K>>
  ): Maybe<ResultOf<At<V, K>>>;
  invoke(method: Callee, ...args: unknown[]): unknown {
    return this.map((value) => {
      const call = callerOf(value, method);
      if (call) return call(...args);
      throw new TypeError(`Cannot invoke ${String(method)}() on ${sortOf(value)}. Use try() when it may be missing.`);
    });
  }

  /** Follows keys through objects, lists and maps; none as soon as one is missing. */
  dig<V, const Keys extends readonly PropertyKey[]>(this: Maybe<V>, ...keys: Keys): Maybe<Dig<V, Keys>> {
    const step = (found: Maybe<unknown>, key: PropertyKey): Maybe<unknown> =>
      found.map((value) => {
        if (isMap(value)) return value.get(key);
        // What every object inherits, such as `constructor`, is not among its data.
        return key in Object.prototype && !Object.hasOwn(Object(value), key) ? undefined : Object(value)[key];
      });
    return keys.reduce(step, this) as never;
  }

  /** The value, else the fallback. A function is called, and only when needed. */
  valueOr<F>(fallback: F | (() => F)): T | F {
    if (this.isSome()) return this.value as T;
    return typeof fallback === 'function' ? (fallback as () => F)() : fallback;
  }
}

type Callee = PropertyKey | AnyFunction;

function callerOf(value: unknown, callee: Callee): ((...args: unknown[]) => unknown) | undefined {
  if (typeof callee === 'function') return (...args) => Reflect.apply(callee, undefined, [value, ...args]);
  const method: unknown = Object(value)[callee];
  return typeof method === 'function' ? (...args) => Reflect.apply(method, value, args) : undefined;
}
