import { isError, isMap, isObject, isSet } from '../kind/guards';

export type Entry = readonly [key: unknown, value: unknown];

/** What an object holds. It calls no getter. */
export function entriesOf(holder: object): Entry[] {
  try {
    if (ArrayBuffer.isView(holder)) return [];
    if (isMap(holder) || isSet(holder) || isForm(holder))
      return [...holder.entries()].map(([key, value]) => [isSet(holder) ? 0 : key, value]);
    if (isError(holder)) return Object.getOwnPropertyNames(holder).map((key) => [key, Reflect.get(holder, key)]);
    return Object.keys(holder).map((key) => [key, Object.getOwnPropertyDescriptor(holder, key)?.value]);
  } catch {
    return []; // A revoked proxy, or a mere look-alike of a collection, shows nothing.
  }
}

export function isForm(value: object): value is URLSearchParams {
  return value instanceof URLSearchParams || Object.prototype.toString.call(value) === '[object FormData]';
}

/** The values and all that is inside them, each once. */
export function within(values: readonly unknown[]): Set<unknown> {
  const found = new Set(values);
  for (const each of found) if (isObject(each)) for (const [, child] of entriesOf(each)) found.add(child);
  return found;
}
