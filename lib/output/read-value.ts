// Reads a value through an output type. A reader gives plain data, or throws a `Misfit`.
import { transform } from '../attributes/transformer';
import { freshDefault } from '../conversion/copy';
import { readKey } from '../conversion/source';
import { isKind, partsOf } from '../kind/define';
import { isDate, isMap, isObject, isPlainObject, isThenable, sortOf, type Dictionary } from '../kind/guards';
import { Kind } from '../kind/kind';
import type { Scalar } from '../scalars/scalars';
import { exempt } from '../secrets/marks';
import { fillOf, type Filler } from './generate-fill';
import { Misfit } from './output-error';
import { typesWithin } from './output-type';
import type { FreeForm, OutputChoice, OutputKey, OutputList, OutputObject, OutputType } from './output-type';

/** One reading of one value. */
export class Pass {
  /** What each class that contains itself has made of each source. `undefined` while it is still at it. */
  seen: Map<OutputObject, Map<unknown, unknown>> | undefined;

  constructor(readonly secretNames: ReadonlySet<string>) {}
}

export type Reader = (value: unknown, pass: Pass) => unknown;

export function readerFor(type: OutputType): Reader {
  switch (type.form) {
    case 'scalar':
      return scalarReader(type);
    case 'list':
      return type.as === 'map' ? mapReader(readerFor(type.item)) : listReader(type);
    case 'object':
      return objectReaders.get(type) ?? objectReader(type);
    case 'choice':
      return choiceReader(type);
    case 'free':
      return freeReader(type);
    case 'untyped':
      return readUntyped;
  }
}

function misfit(complaint: string, value: unknown): never {
  throw new Misfit(`${complaint}, but is ${sortOf(value)}`);
}

function scalarReader({ name, convert, complaint }: Scalar): Reader {
  const read: Reader = (value) => convert(value) ?? misfit(complaint(value), value);
  // An input's date is copied, lest the caller change it. This one is the author's own.
  return name === 'date' ? (value, pass) => (Kind.Date.is(value) ? value : read(value, pass)) : read;
}

function listReader({ item, as, around }: OutputList): Reader {
  const readItem = readerFor(item);
  const mayBeRecord = as === 'asGiven' && around?.records !== 'none';
  const readByKey = mapReader(readItem);
  const readList: Reader = (value, pass) => {
    if (mayBeRecord && isRecordOf(item, value))
      return Object.fromEntries(readByKey(value, pass) as Map<string, unknown>);
    if (!Array.isArray(value) && !(isObject(value) && Symbol.iterator in value && !isMap(value)))
      return as === 'asGiven' ? readItem(value, pass) : misfit('must be a list', value);
    const list: unknown[] = [];
    try {
      for (const each of value as Iterable<unknown>)
        list.push(around && Array.isArray(each) ? readList(each, pass) : readItem(each, pass));
    } catch (thrown) {
      throw Misfit.at(list.length, thrown);
    }
    return as === 'set' ? new Set(list) : list;
  };
  return readList;
}

/** A DTO's `@Type` does not say whether it means one item or a `Record` of them. An item would have its own keys. */
function isRecordOf(item: OutputType, value: unknown): boolean {
  if (
    item.form !== 'object' ||
    !isPlainObject(value) ||
    item.keys.some(({ name, alias = name }) => name in value || alias in value)
  )
    return false;
  return Object.values(value).every(isObject) && item.keys.every(({ transforms }) => transforms.length === 0);
}

function mapReader(readItem: Reader): Reader {
  return (value, pass) => {
    if (!isMap(value) && !isPlainObject(value)) return misfit('must be a Map or a plain object', value);
    const map = new Map<unknown, unknown>();
    for (const [key, each] of isMap(value) ? value : Object.entries(value)) {
      try {
        map.set(key, readItem(each, pass));
      } catch (thrown) {
        throw Misfit.at(String(key), thrown);
      }
    }
    return map;
  };
}

function choiceReader({ property, choices }: OutputChoice): Reader {
  const readers = choices.map(({ tag, object }) => ({ tag, type: object.type, read: readerFor(object) }));
  return (value, pass) => {
    const given = Object(value)[property];
    const chosen = readers.find(({ tag }) => tag === given) ?? readers.find(({ type }) => value instanceof type);
    if (!chosen) throw new Misfit(`must have a ${property} of: ${choices.map(({ tag }) => tag).join(', ')}`);
    return Object.assign(chosen.read(value, pass) as object, { [property]: chosen.tag });
  };
}

function freeReader({ kind }: FreeForm): Reader {
  const { type } = partsOf(kind);
  const mustBeSingle =
    type && 'toJSON' in type.prototype && !ArrayBuffer.isView(type.prototype) && type.name !== 'Buffer';
  return (value) => {
    if (!kind.is(value)) return misfit(`must be of kind ${kind.name}`, value);
    // A Decimal writes itself as one value. An entity's toJSON() gives keys that nobody declared.
    if (mustBeSingle && isObject(Object(value).toJSON()))
      throw new Misfit(`is ${sortOf(value)}, whose keys are not declared. Name a class that has @Attribute fields`);
    return value;
  };
}

function readUntyped(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(readUntyped);
  if (typeof value !== 'function' && (!isObject(value) || isDate(value))) return value;
  throw new Misfit(`holds ${sortOf(value)}, whose keys are not declared. Add @Type(() => TheClass), or @IsObject()`);
}

const objectReaders = new WeakMap<OutputObject, Reader>();

function objectReader(object: OutputObject): Reader {
  const names = object.keys.flatMap(({ name, options }) => (options.secret ? [] : [name]));

  const read: Reader = (source, pass) => {
    if (!isObject(source) || Array.isArray(source) || isThenable(source)) return misfit('must be an object', source);
    const target = fill(source, pass);
    const { secretNames } = pass;
    return secretNames.size > 0 && names.some((name) => secretNames.has(name)) ? exempt(target, names) : target;
  };

  const reader = typesWithin(object).has(object) ? once(object, read) : read;
  objectReaders.set(object, reader); // Before its keys, since a class may contain itself.
  // A getter of the output class comes last, as it reads the other keys.
  const keys = object.keys.toSorted((a, b) => Number(a.getter !== undefined) - Number(b.getter !== undefined));
  const fill = fillOf(keys.map((key) => fillerFor(key, object)));
  return reader;
}

/** Reads each source once. So shared references take linear time, and a cycle is found at once. */
function once(object: OutputObject, read: Reader): Reader {
  return (source, pass) => {
    const seen = (pass.seen ??= new Map()).get(object) ?? new Map<unknown, unknown>();
    pass.seen.set(object, seen);
    if (!seen.has(source)) seen.set(source, undefined).set(source, read(source, pass));
    if (seen.get(source) === undefined) throw new Misfit('contains itself, so it has no end');
    return seen.get(source);
  };
}

function fillerFor(key: OutputKey, object: OutputObject): Filler<Pass> {
  const { name, optional, nullable, options } = key;
  const take = takerFor(key, object);
  const read = readerFor(key.type);
  const check = checkerFor(key);
  const { secret } = options;

  const put: Filler<Pass>['put'] = (value, target, source, pass) => {
    if (value !== undefined && value !== null) value = read(value, pass);
    else if (value === undefined || !nullable) return optional ? undefined : misfit('is required', value);
    if (check && value !== null) check(value, source);
    // The caller can read a secret, as its type says. JSON, logs and copies do not see it.
    if (secret) Object.defineProperty(target, name, { value, writable: true, configurable: true });
    else target[name] = value;
  };
  return { name, type: key.type, isPlain: !check && !secret, take, read, put };
}

/** There is none for the usual key, which is simply read. */
function takerFor(
  { name, alias, getter, transforms, fallback, nullable, options: { trim } }: OutputKey,
  { type }: OutputObject,
): ((target: Dictionary, source: Dictionary) => unknown) | undefined {
  const isInherited = name in Object.prototype;
  if (!alias && !getter && !trim && !isInherited && transforms.length === 0 && fallback === undefined) return undefined;
  return (target, source) => {
    let value = isInherited ? readKey(source, name) : source[name];
    if (value === undefined && alias) value = source[alias];
    if (value === undefined && getter) value = getter.call(Object.assign(Object.create(type.prototype), target));
    // As in class-transformer, a transform may make a value of the source's other keys.
    value = transform(transforms, value, name, source);
    if ((value === undefined || (value === null && !nullable)) && fallback !== undefined)
      value = typeof fallback === 'function' ? fallback(source) : freshDefault(fallback);
    return trim && typeof value === 'string' ? value.trim() : value;
  };
}

/** The built-in rules, `accept` and `reject`. A custom rule may ask a database about an input, so it is not run. */
function checkerFor({
  rules,
  options: { accept, reject },
}: OutputKey): ((value: unknown, source: object) => void) | undefined {
  const checks = rules.checks.filter(({ test }) => test !== undefined);
  if (checks.length === 0 && !accept && !reject) return undefined;
  const meets = (test: NonNullable<typeof accept>, value: unknown): boolean =>
    isKind(test) ? test.is(value) : test(value);
  return (value, source) => {
    if ((accept && !meets(accept, value)) || (reject && meets(reject, value))) throw new Misfit('is not allowed');
    if (!rules.conditions.every((applies) => applies(source, value))) return;
    const broken = checks.find(({ test, when }) => (!when || when(source, value)) && !test?.(value));
    if (broken) throw new Misfit(`breaks the rule ${broken.code}`);
  };
}
