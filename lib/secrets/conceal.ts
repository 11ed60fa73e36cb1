import { isError, isMap, isObject, isSet } from '../kind/guards';
import { entriesOf, isForm, type Entry } from './entries';
import { isExempt, MASK } from './marks';
import { INSPECT } from './masking';
import type { Secrets } from './secrets';
import { scrubError } from './thrown';

/**
 * The value with its secrets masked, or left out. Only the objects that lead to a secret are copied, so all else
 * keeps its identity. It calls no getter and does not recurse: any graph, however deep or cyclic, is safe.
 */
export function conceal(value: unknown, secrets: Secrets, mode: 'mask' | 'omit'): unknown {
  const shown = (holder: object, [key, child]: Entry): unknown => {
    if (child !== undefined && secrets.covers(holder, key)) return MASK;
    if (typeof child !== 'string' || mode === 'omit') return child;
    if (key === 'exception' || isError(holder)) return scrubError(holder, child, secrets);
    return secrets.areIn(child) && !isExempt(holder, key as string) ? MASK : child;
  };

  const root = [value];
  const holders = new Map<object, object[]>([[root, []]]);
  const tainted = new Set<object>();
  for (const holder of holders.keys()) {
    for (const entry of entriesOf(holder)) {
      const child = entry[1];
      if (!Object.is(shown(holder, entry), child)) tainted.add(holder);
      else if (!isObject(child)) continue;
      else if (holders.get(child)?.push(holder) === undefined) holders.set(child, [holder]);
    }
  }
  for (const object of tainted) holders.get(object)?.forEach((holder) => tainted.add(holder));

  const copies = new Map<unknown, object>([...tainted].map((object) => [object, emptyLike(object)]));
  for (const original of tainted) {
    for (const entry of entriesOf(original)) {
      if (mode === 'omit' && secrets.covers(original, entry[0])) continue;
      const child = shown(original, entry);
      put(copies.get(original) as object, original, [entry[0], copies.get(child) ?? child]);
    }
  }
  return ((copies.get(root) ?? root) as unknown[])[0];
}

function emptyLike(object: object): object {
  if (Array.isArray(object)) return [];
  if (isMap(object) || isForm(object)) return new Map();
  if (isSet(object)) return new Set();
  // A class that prints itself may read private fields, which a copy lacks.
  if (INSPECT in Object(Object.getPrototypeOf(object))) return {};
  return Object.setPrototypeOf(isError(object) ? new Error() : {}, Object.getPrototypeOf(object));
}

function put(copy: object, original: object, [key, value]: Entry): void {
  if (isMap(copy)) copy.set(key, value);
  else if (isSet(copy)) copy.add(value);
  else {
    const enumerable = Object.prototype.propertyIsEnumerable.call(original, key as string);
    Object.defineProperty(copy, key as string, { value, enumerable, writable: true, configurable: true });
  }
}
