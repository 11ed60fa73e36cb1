import { classOf, isDate, isMap, isObject, isPlainObject, isSet } from '../kind/guards';
import { declarationsOf } from '../attributes/declarations';

/** A new object of the same sort, with each item converted. */
function copyWith(value: object, each: (item: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(each);
  if (isDate(value)) return new Date(value);
  if (isSet(value)) return new Set([...value].map(each));
  if (isMap(value)) return new Map([...value].map(([key, item]) => [key, each(item)]));
  const entries = Object.entries(value).map(([key, item]) => [key, each(item)]);
  return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(value));
}

/** A default's own copy for one call. Data is copied at every depth; an entity or service stays itself. */
export function freshDefault(value: unknown, ancestors: readonly unknown[] = []): unknown {
  if (!isObject(value) || ancestors.includes(value)) return value;
  const isData = Array.isArray(value) || isPlainObject(value) || isDate(value) || isSet(value) || isMap(value);
  const isInput = !isData && !Object.isFrozen(value) && declarationsOf(classOf(value) ?? Object).size > 0;
  return isData || isInput ? copyWith(value, (item) => freshDefault(item, [...ancestors, value])) : value;
}
