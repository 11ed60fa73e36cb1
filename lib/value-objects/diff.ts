import { classOf, isDate, isMap, isObject, isPlainObject, isSet, type Dictionary } from '../kind/guards';
import { hasRules } from '../conversion/check-object';
import type { Field } from '../attributes/shape';
import type { DataOf } from '../attributes/types';

/** How two value objects differ. */
export interface Diff<T> {
  /** Whether every attribute is the same, secret ones included. */
  readonly isEmpty: boolean;
  /** Each changed attribute with both its values. Secret ones are left out. */
  readonly differences: {
    readonly [K in keyof DataOf<T>]?: { readonly from: DataOf<T>[K]; readonly to: DataOf<T>[K] };
  };
  /** Whether anything changed, or this attribute did, or did so from and to these values. */
  changed<K extends keyof T>(name?: K, values?: { readonly from?: T[K]; readonly to?: T[K] }): boolean;
}

export function diffOf(fields: readonly Field[], before: Dictionary, after: Dictionary): Diff<Dictionary> {
  const changed = fields.filter(({ name }) => !isEqual(before[name], after[name]));
  const shown = changed
    .filter(({ secret }) => !secret)
    .map(({ name }) => [name, { from: before[name], to: after[name] }]);
  return Object.freeze({
    isEmpty: changed.length === 0,
    differences: Object.freeze(Object.fromEntries(shown)),
    changed(name?: string, values: { from?: unknown; to?: unknown } = {}): boolean {
      if (name === undefined) return changed.length > 0;
      return (
        changed.some((field) => field.name === name) &&
        (!('from' in values) || isEqual(values.from, before[name])) &&
        (!('to' in values) || isEqual(values.to, after[name]))
      );
    },
  });
}

/** For each object, what is known of others being equal to it. */
type Verdicts = Map<object, Map<object, boolean>>;

/** Data is compared by value; an entity is equal only to itself. Each pair is compared once, however often it is met. */
function isEqual(a: unknown, b: unknown, verdicts: Verdicts = new Map()): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  const known = verdicts.get(a) ?? new Map<object, boolean>();
  if (!known.has(b)) {
    verdicts.set(a, known.set(b, true)); // A cycle that leads back to this pair shows no difference.
    known.set(
      b,
      hasSameContents(a, b, (x, y) => isEqual(x, y, verdicts)),
    );
  }
  return known.get(b) === true;
}

function hasSameContents(a: Dictionary, b: Dictionary, same: (a: unknown, b: unknown) => boolean): boolean {
  if (ArrayBuffer.isView(a)) return ArrayBuffer.isView(b) && classOf(a) === classOf(b) && sameBytes(a, b);
  if (isDate(a)) return isDate(b) && a.getTime() === b.getTime();
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, index) => same(item, b[index]));
  if (isMap(a))
    return isMap(b) && a.size === b.size && [...a].every(([key, item]) => b.has(key) && same(item, b.get(key)));
  if (isSet(a))
    return (
      isSet(b) && a.size === b.size && [...a].every((item) => b.has(item) || [...b].some((other) => same(item, other)))
    );
  const isData = (object: object): boolean => isPlainObject(object) || hasRules(classOf(object) ?? Object);
  const comparable = isData(a) && isData(b) && (isPlainObject(a) || isPlainObject(b) || classOf(a) === classOf(b));
  return (
    comparable &&
    [...Object.keys(a), ...Object.keys(b).filter((key) => !Object.hasOwn(a, key))].every((key) => same(a[key], b[key]))
  );
}

function sameBytes(...views: [ArrayBufferView, ArrayBufferView]): boolean {
  const [a, b] = views.map((view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength)) as [
    Uint8Array,
    Uint8Array,
  ];
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
