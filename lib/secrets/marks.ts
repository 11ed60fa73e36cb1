// What holds of a key in every call: a class may mark it secret, and Casework's own keys never are.
import { classOf, isError, lineageOf } from '../kind/guards';
import { stamps } from '../kind/stamp';
import type { Class } from '../kind/types';

export const MASK = '[secret]';

const fields = new WeakMap<object, Map<string, boolean>>();
const ownKeys = stamps<readonly string[]>();

/** Records whether a class's field is secret, so that its instances are masked wherever they turn up. */
export function markField(type: Class, name: string, secret: boolean): void {
  fields.set(type, (fields.get(type) ?? new Map<string, boolean>()).set(name, secret));
}

export function isMarked(holder: object, key: string): boolean {
  const type = classOf(holder);
  if (type === undefined || type === Object) return false;
  return lineageOf(type).reduce((secret, each) => fields.get(each)?.get(key) ?? secret, false);
}

/** Keeps these keys of an object, or of a prototype's instances, from being taken for a secret of the same name. */
export function exempt<T extends object>(object: T, keys: readonly string[] = Object.keys(object)): T {
  ownKeys.set(object, keys);
  return object;
}

export function isExempt(holder: object, key: string): boolean {
  if (isError(holder)) return key === 'name' || key === 'message' || key === 'stack';
  return (ownKeys.get(holder) ?? ownKeys.get(Object.getPrototypeOf(holder) ?? holder))?.includes(key) === true;
}
