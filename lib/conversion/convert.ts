import { isObject, type Dictionary } from '../kind/guards';
import type { Kind } from '../kind/kind';
import { BAD, type Reading } from './reading';
import type { Scalar } from '../scalars/scalars';
import { itemAt, listOf, sourceOf } from './source';
import type { List, Nested, ValueType } from '../attributes/value-type';

/** Gives the value as its type, or `BAD`. `source` and `target` are the objects that it comes from and goes to. */
export type Converter = (value: unknown, reading: Reading, source: Dictionary, target: object) => unknown;

export function converterFor(type: ValueType, trim: boolean, objects: (type: Nested) => Converter): Converter {
  switch (type.form) {
    case 'scalar':
      return scalarConverter(type);
    case 'reference':
      return referenceConverter(type.kind);
    case 'nested':
      return objects(type);
    case 'list':
      return (type.as === 'map' ? mapConverter : listConverter)(type, converterFor(type.item, trim, objects), trim);
  }
}

/** Whether a text is an empty form field, as opposed to a value of this type. */
export function isBlank(text: string, type: ValueType, trim: boolean): boolean {
  if (text.trim() !== '') return false;
  if (trim) return true;
  if (type.form === 'scalar') return type.convert(text) === undefined;
  if (type.form === 'reference') return !isOfKind(type.kind, text);
  return type.form === 'nested' || type.as !== 'asGiven' || isBlank(text, type.item, trim);
}

/** Even looking at a value can throw, if it is a proxy or has getters. It is then of no type. */
function orUndefined<T>(look: (value: unknown) => T, value: unknown): T | undefined {
  try {
    return look(value);
  } catch {
    return undefined;
  }
}

function isOfKind(kind: Kind, value: unknown): boolean {
  return orUndefined(kind.is, value) === true;
}

function scalarConverter({ convert, complaint }: Scalar): Converter {
  const explain = (value: unknown): string =>
    Array.isArray(value) ? 'must be a single value, not a list' : complaint(value);
  return (value, reading) =>
    orUndefined(convert, value) ?? reading.fail('type', orUndefined(explain, value) ?? 'could not be read');
}

function referenceConverter(kind: Kind): Converter {
  return (value, reading) => {
    if (!isOfKind(kind, value)) return reading.fail('type', `must be of kind ${kind.name}`);
    if (reading.raw && isObject(value)) reading.measure(value, new Set());
    return value;
  };
}

function listConverter({ item: type, as, anyDepth }: List, convertItem: Converter, trim: boolean): Converter {
  const convertItemOrList: Converter = (value, reading, source, target) => {
    if (!orUndefined(Array.isArray, value)) return convertItem(value, reading, source, target);
    reading.enter();
    const list = convertList(value, reading, source, target);
    reading.leave();
    return list;
  };
  const convert = anyDepth ? convertItemOrList : convertItem;

  const convertList: Converter = (value, reading, source, target) => {
    const given = orUndefined(listOf, value);
    if (given === undefined && as === 'asGiven') return convert(value, reading, source, target);
    const items = given ?? [value];
    reading.count(items.length);

    const converted = new Array<unknown>(items.length);
    let kept = 0;
    let good = true;
    for (let index = 0; index < items.length; index++) {
      let item = itemAt(items, index);
      if (typeof item === 'string') {
        if (isBlank(item, type, trim)) continue;
        if (trim) item = item.trim();
      }
      const mark = reading.list.length;
      item = convert(item, reading, source, target);
      if (item === BAD) good = false;
      else converted[kept++] = item;
      if (reading.list.length === mark) continue;
      reading.nest(mark, index);
      if (reading.isFull) return BAD;
    }
    if (kept < converted.length) converted.length = kept;
    return !good ? BAD : as === 'set' ? new Set(converted) : converted;
  };
  return convertList;
}

function mapConverter(_type: List, convert: Converter): Converter {
  return (value, reading, source, target) => {
    const entries = orUndefined((given) => Object.entries(sourceOf(given) as Dictionary), value);
    if (entries === undefined) return reading.fail('type', 'must be an object');
    reading.count(entries.length);
    const converted = new Map<string, unknown>();
    for (const [key, item] of entries) {
      const mark = reading.list.length;
      converted.set(key, convert(item, reading, source, target));
      reading.nest(mark, key);
      if (reading.isFull) return BAD;
    }
    return [...converted.values()].includes(BAD) ? BAD : converted;
  };
}
