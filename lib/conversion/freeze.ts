import { classOf, isError, isMap, isDate, isObject, isRegExp, isSet, lineageOf } from '../kind/guards';
import { canLock, locked } from '../kind/lock';
import type { Class } from '../kind/types';
import { hasPrivateState } from '../source/private-state';
import { sourceOf } from '../source/tokens';

/** The value under an attribute's option `freeze`. There is none if it must be copied, and cannot be. */
export function frozen(value: unknown, mode: true | 'copy', place: string): unknown {
  if (!isObject(value)) return Object.freeze(value);
  if (value instanceof Blob) return value; // It cannot change anyway.
  const subject = mode === 'copy' || !canLock(value) ? copyOf(value) : value;
  return !subject || ArrayBuffer.isView(subject) ? subject : locked(subject, place); // Binary data cannot be frozen.
}

function copyOf(value: object): object | undefined {
  const type = classOf(value);
  if (ArrayBuffer.isView(value)) return value instanceof DataView ? value : Object(type).from(value);
  if (type === URL || type === URLSearchParams) return new (type as typeof URL)(value as URL);

  const copy = type && hasPrivateState(type) ? undefined : blankFor(value, type);
  if (copy === undefined) return undefined;
  for (const key of Reflect.ownKeys(value)) {
    const { enumerable } = Object.getOwnPropertyDescriptor(value, key) ?? {};
    // What an earlier freezing put in place of the changing methods stays behind.
    if (!enumerable && (key in copy || typeof Reflect.get(value, key) === 'function')) continue;
    Object.defineProperty(copy, key, { value: Reflect.get(value, key), enumerable, configurable: true });
  }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
}

/** A new object with what a built-in holds beside its properties. There is none for a built-in that hides it. */
function blankFor(value: object, type: Class | undefined): object | undefined {
  if (Array.isArray(value)) return new Array(value.length);
  if (isDate(value)) return new Date(value);
  if (isSet(value)) return new Set(value);
  if (isMap(value)) return new Map(value);
  if (isRegExp(value)) return new RegExp(value);
  if (value instanceof ArrayBuffer) return value.slice(0);
  const isBuiltIn = (each: Class): boolean => each.name !== 'Object' && sourceOf(each).endsWith('[native code] }');
  return type && !isError(value) && lineageOf(type).some(isBuiltIn) ? undefined : Object.create(null);
}
