import { isMap, isObject, isPlainObject, type Dictionary } from '../kind/guards';

/** Stands for a value whose getter threw. */
export const UNREADABLE = Symbol('unreadable');

/** A quick yes for nearly all input: parsed JSON, or an object literal. Asking for a prototype costs several times more. */
export function isLiteral(value: unknown): value is Dictionary {
  try {
    return isObject(value) && value.constructor === Object;
  } catch {
    return false;
  }
}

/** The value as something to read keys from; `undefined` when it is no such thing. */
export function sourceOf(value: unknown): Dictionary | undefined {
  try {
    if (isPlainObject(value)) return value;
    if (!isObject(value)) return undefined;
    if (isMap(value))
      return Object.fromEntries([...value].filter(([key]) => typeof key === 'string' || typeof key === 'number'));
    const tag = Object.prototype.toString.call(value);
    if (tag === '[object URLSearchParams]' || tag === '[object FormData]')
      return fromForm(value as unknown as FormData);
    return tag === '[object Object]' ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A repeated key is a list, and so is one that ends in `[]`. */
function fromForm(form: Iterable<[string, string | File]>): Dictionary {
  const values = new Map<string, unknown>();
  for (const [field, value] of form) {
    // A browser sends a file input that was left empty as a nameless file.
    if (typeof value !== 'string' && !value.name && value.size === 0) continue;
    const key = field.endsWith('[]') ? field.slice(0, -2) : field;
    const earlier = values.get(key);
    if (Array.isArray(earlier)) earlier.push(value);
    else if (earlier !== undefined) values.set(key, [earlier, value]);
    else values.set(key, key === field ? value : [value]);
  }
  return Object.fromEntries(values);
}

/** One key of a source. What every object inherits, `toString` for one, was not given. */
export function readKey(source: Dictionary, key: string): unknown {
  try {
    return key in Object.prototype && !Object.hasOwn(source, key) && !gettersOf(source).includes(key)
      ? undefined
      : source[key];
  } catch {
    return UNREADABLE;
  }
}

/** The keys that a source was given: its own, and the getters of its class. */
export function keysOf(source: Dictionary): string[] {
  return isPlainObject(source) ? Object.keys(source) : [...new Set([...Object.keys(source), ...gettersOf(source)])];
}

function gettersOf(object: object): string[] {
  const prototype: object | null = Object.getPrototypeOf(object);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([key, { get }]) =>
    get ? [key] : [],
  );
  return [...own, ...gettersOf(prototype)];
}

const INDEX = /^(?:0|[1-9]\d{0,8})$/;

/** The items of a list, in any form that a list is sent in; `undefined` for a single value. */
export function listOf(value: unknown, withGaps = true): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value.length >= 0 ? value : undefined; // A proxy may throw even at that.
  if (value instanceof Set) return [...value];
  if (!isPlainObject(value)) return undefined;
  // Query parsers turn a long or sparse list into an object, whose index keys come in rising order.
  const keys = Object.keys(value);
  const isList = keys.length > 0 && keys.every((key, index) => (withGaps ? INDEX.test(key) : key === `${index}`));
  return isList ? Object.values(value) : undefined;
}

/** The values in a list or a plain object; `undefined` for anything else. */
export function childrenOf(value: unknown): readonly unknown[] | undefined {
  try {
    return Array.isArray(value) ? listOf(value) : isPlainObject(value) ? Object.values(value) : undefined;
  } catch {
    return undefined;
  }
}

/** One item of a list; none if reading it throws. */
export function itemAt(items: readonly unknown[], index: number): unknown {
  try {
    return items[index];
  } catch {
    return undefined;
  }
}

/** Input that comes from a call's `data`: partly the caller's raw values, partly values already converted. */
export interface Layers {
  /** The caller's values, which no attribute has converted yet. */
  readonly raw: Dictionary | undefined;
  /** The object that holds the converted value of this name, if there is one. It wins over `raw`. */
  holderOf(name: string): Dictionary | undefined;
  /** All the values as one object. */
  snapshot(): Dictionary;
}
