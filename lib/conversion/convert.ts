import { shapeOf } from '../attributes/shape';
import { nestedClassesOf, type List, type Nested, type Reference, type ValueType } from '../attributes/value-type';
import { isDate, isObject, isPlainObject, type Dictionary } from '../kind/guards';
import { Kind } from '../kind/kind';
import { DefinitionError } from '../outcome/definition-error';
import type { Scalar } from '../scalars/scalars';
import { BAD, type Reading } from './reading';
import { itemAt, listOf, sourceOf } from './source';
import { fileOf } from './upload';

/** Gives the value as its type, or `BAD`. `source` and `target` are the objects that it comes from and goes to. */
export type Converter = (value: unknown, reading: Reading, source: Dictionary, target: object) => unknown;

/** What a field's decorators add to its type. */
export interface Manner {
  readonly trim?: boolean;
  /** `@Type` names what a `@Transform` starts from, so the transform may end at an object of its own, as a Dayjs. */
  readonly typeBesideTransform?: boolean;
}

export function converterFor(type: ValueType, manner: Manner, objects: (type: Nested) => Converter): Converter {
  switch (type.form) {
    case 'scalar':
      return manner.typeBesideTransform ? orInstance(scalarConverter(type)) : scalarConverter(type);
    case 'reference':
      return referenceConverter(type);
    case 'nested':
      return objects(type);
    case 'list': {
      const item = converterFor(type.item, manner, objects);
      if (type.as === 'map') return entriesConverter(item, (entries) => new Map(entries));
      const list = listConverter(type, item, manner.trim === true);
      return type.as === 'asGiven' ? asGivenConverter(type, item, list) : list;
    }
  }
}

/** Whether a text is an empty form field, as opposed to a value of this type. */
export function isBlank(text: string, type: ValueType, trim: boolean): boolean {
  if (text.trim() !== '') return false;
  if (trim) return true;
  if (type.form === 'scalar') return type.convert(text) === undefined;
  if (type.form === 'reference') return type.many || !isOfKind(type.kind, text);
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

function orInstance(convert: Converter): Converter {
  const isInstance = (value: unknown): boolean =>
    isObject(value) && !isPlainObject(value) && !Array.isArray(value) && !isDate(value);
  return (value, ...rest) => (orUndefined(isInstance, value) ? value : convert(value, ...rest));
}

const denseListOf = (value: unknown): readonly unknown[] | undefined => listOf(value, false);

function referenceConverter({ kind, many, fault }: Reference): Converter {
  const takesUploads = kind.name === 'File' && kind === Kind.of(File);
  return (given, reading) => {
    const value = takesUploads ? orUndefined(fileOf, given) : given;
    if (fault) throw new DefinitionError(fault);
    if (!isOfKind(kind, value)) return reading.fail('type', `must be of kind ${kind.name}`);
    if (!isObject(value)) return many ? [value] : value;
    if (reading.raw) reading.measure(value, new Set());
    return (many && orUndefined(denseListOf, value)) || value;
  };
}

/** For a field that may hold one item, a list of them, or a `Record` of them. */
function asGivenConverter({ item, around }: List, convertItem: Converter, convertList: Converter): Converter {
  const convertRecord = entriesConverter(convertItem, Object.fromEntries);
  const records = around?.records ?? 'none';
  const isKeyOfItem = (key: string): boolean => nestedClassesOf(item).some((type) => shapeOf(type).keys.has(key));

  const choose = (value: unknown): Converter => {
    if (!isPlainObject(value)) return listOf(value) ? convertList : convertItem;
    if (records === 'none') return convertItem;
    const keys = Object.keys(value);
    if (keys.some(isKeyOfItem)) return convertItem;
    if (!around?.isObject && denseListOf(value)) return convertList;
    const isRecord = (key: string): boolean => /^\d+$/.test(key) || (records !== 'byIds' && isObject(value[key]));
    const holdsItems = item.form !== 'nested' || keys.every(isRecord);
    return (records === 'all' ? holdsItems : keys.length > 0 && keys.every(isRecord)) ? convertRecord : convertItem;
  };
  return (value, reading, source, target) =>
    ((isObject(value) && orUndefined(choose, value)) || convertItem)(value, reading, source, target);
}

function listConverter({ item: type, as, around }: List, convertItem: Converter, trim: boolean): Converter {
  const lists = around?.lists ?? 'none';
  const convertInner: Converter = (value, reading, source, target) => {
    if (!orUndefined(Array.isArray, value)) return convertItem(value, reading, source, target);
    reading.enter();
    const list = convertList(value, reading, source, target);
    reading.leave();
    return list;
  };
  // Nothing tells `Line[]` from `Line[][]`, but an empty row, or one beside a `Line`, would get round the rules.
  const isRow = (value: unknown): boolean => Array.isArray(value) && value.length > 0;
  const isGrid = (items: unknown): boolean => (items as unknown[]).every(isRow);

  const convertList: Converter = (value, reading, source, target) => {
    const items = orUndefined(around ? denseListOf : listOf, value) ?? [value];
    const convert = lists === 'any' || (lists === 'filled' && orUndefined(isGrid, items)) ? convertInner : convertItem;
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

function entriesConverter(convert: Converter, collect: (entries: [string, unknown][]) => unknown): Converter {
  return (value, reading, source, target) => {
    const entries = orUndefined((given) => Object.entries(sourceOf(given) as Dictionary), value);
    if (entries === undefined) return reading.fail('type', 'must be an object');
    reading.count(entries.length);
    const converted: [string, unknown][] = [];
    for (const [key, item] of entries) {
      const mark = reading.list.length;
      if (key !== '__proto__') converted.push([key, convert(item, reading, source, target)]);
      reading.nest(mark, key);
      if (reading.isFull) return BAD;
    }
    return converted.some(([, item]) => item === BAD) ? BAD : collect(converted);
  };
}
