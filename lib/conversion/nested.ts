// A value whose type is a class: which class it is read as, and whether it is built or is an instance already.
import { initialValuesOf } from '../attributes/initialisers';
import type { Field, Shape } from '../attributes/shape';
import type { Nested } from '../attributes/value-type';
import { classOf, isConstructor, isObject, lineageOf, type Dictionary } from '../kind/guards';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import { SCALARS } from '../scalars/scalars';
import { faultOf } from '../validation/findings';
import { converterFor, type Converter } from './convert';
import { BAD, type Reading } from './reading';
import { isLiteral, readKey, sourceOf } from './source';

export const UNKNOWN_KEY = faultOf('unknown', 'is not a known key');

/** What fills the instances of one class. */
interface Reader {
  readonly shape: Shape;
  create(): Dictionary;
  read(target: Dictionary, source: Dictionary, reading: Reading): boolean;
}

type ReaderOf = (type: Class) => Reader;

export function objectConverter(
  { type, choice }: Nested,
  field: Pick<Field, 'name' | 'place' | 'exemptible'>,
  readerOf: ReaderOf,
): Converter {
  const convert = choice ? chosenConverter(type, choice, field, readerOf) : classConverter(type, readerOf);
  if (!field.exemptible) return convert;
  // The fault stands unless `@ValidateIf` exempts the value, which it has to see for that.
  return (value, ...rest) => {
    const converted = convert(value, ...rest);
    return converted === BAD && !isObject(value) ? value : converted;
  };
}

function classConverter(type: Class, readerOf: ReaderOf): Converter {
  let reader: Reader | undefined; // Found on first use, since a class may contain itself.
  let opaque = false;
  return (value, reading) => {
    if (reader === undefined) opaque = isOpaque((reader = readerOf(type)).shape);
    if (!opaque) return readObject(reader, value, reading, readerOf);
    return Kind.of(type).is(value) ? value : reading.fail('type', `must be of kind ${type.name}`);
  };
}

/** A class with state or behaviour but no field to fill, as an ObjectId: building one would make a value up. */
function isOpaque({ type, fields }: Shape): boolean {
  return (
    fields.length === 0 &&
    (lineageOf(type).some(({ length, prototype }) => length > 0 || Reflect.ownKeys(prototype).length > 1) ||
      Object.values(initialValuesOf(type)).some((value) => value !== undefined))
  );
}

export function readObject(reader: Reader, value: unknown, reading: Reading, readerOf: ReaderOf): unknown {
  const literal = isLiteral(value);
  const source = literal ? value : sourceOf(value);
  if (source === undefined) return reading.fail('type', 'must be an object');
  if (reading.isFull) return BAD;
  if (!literal && source instanceof reader.shape.type)
    return readInstance(source as Dictionary, readerOf(classOf(source) as Class), reading);
  const target = reader.create();
  return reader.read(target, source, reading) ? target : BAD;
}

/** An instance is validated by reading it into a twin. It stays itself unless the twin came out different. */
function readInstance(instance: Dictionary, reader: Reader, reading: Reading): unknown {
  const known = reading.instances?.get(instance);
  if (known) return known;
  const twin = twinOf(instance, reader);
  const { raw, faults } = reading;
  const strays = reading.transformed ? straysOf(instance, twin, reader.shape) : [];
  reading.raw = false;
  const good = reader.read(twin, instance, reading);
  reading.raw = raw;
  if (reading.strictness.rejectUnknown) for (const key of strays) if (!reading.isFull) reading.add(UNKNOWN_KEY, key);
  if (!good) return BAD;
  const isUnchanged = ({ name, computed }: Field): boolean =>
    computed || isSame(readKey(twin, name), readKey(instance, name));
  const result = strays.length === 0 && reader.shape.fields.every(isUnchanged) ? instance : twin;
  if (reading.faults === faults) (reading.instances ??= new Map()).set(instance, result);
  return result;
}

/** The keys that are no fields, and hold something else than in a new instance. */
function straysOf(instance: Dictionary, fresh: Dictionary, { fields }: Shape): string[] {
  return Object.keys(instance).filter(
    (key) => !fields.some(({ name }) => name === key) && !isSame(readKey(instance, key), readKey(fresh, key), true),
  );
}

function twinOf(instance: Dictionary, reader: Reader): Dictionary {
  try {
    return reader.create();
  } catch {
    return Object.create(Object.getPrototypeOf(instance)); // Its constructor needs arguments.
  }
}

/** With `orBlank`, two objects of one class that hold nothing are the same, as two initialisers `= {}` are. */
function isSame(a: unknown, b: unknown, orBlank = false): boolean {
  if (Kind.Date.is(a) && Kind.Date.is(b)) return a.getTime() === b.getTime();
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  if (orBlank && isObject(a) && isObject(b))
    return classOf(a) === classOf(b) && Object.keys({ ...a, ...b }).length === 0;
  return Object.is(a, b);
}

/** For a `@Type` that picks the class from the value: by a discriminator, or by a function. */
function chosenConverter(
  base: Class,
  { typeFunction, options }: NonNullable<Nested['choice']>,
  { name, place }: Pick<Field, 'name' | 'place'>,
  readerOf: ReaderOf,
): Converter {
  const { property = '', subTypes = [] } = options?.discriminator ?? {};
  const unknown =
    subTypes.length > 0
      ? `must have a ${property} of: ${subTypes.map((each) => each.name).join(', ')}`
      : 'is of no known type';
  const converters = new WeakMap<Class, Converter>();
  const converterOf = (type: Class): Converter => {
    const scalar = SCALARS.get(Kind.of(type));
    const convert =
      converters.get(type) ?? (scalar ? converterFor(scalar, {}, () => () => BAD) : classConverter(type, readerOf));
    converters.set(type, convert);
    return convert;
  };

  return (value, reading, object, newObject) => {
    const source = sourceOf(value);
    const tag = source && readKey(source, property);
    const subType = subTypes.find((each) => each.name === tag || source instanceof each.value);
    if (subType === undefined || source === undefined) {
      let type: unknown = subTypes.length === 0 ? base : undefined;
      try {
        if (typeFunction.length > 0) type = typeFunction({ object, newObject, property: name });
      } catch (error) {
        return reading.threw(error, place, 'its @Type');
      }
      const isKnown = isConstructor(type) && (subTypes.length === 0 || readerOf(type).shape.fields.length > 0);
      return isKnown ? converterOf(type as Class)(value, reading, object, newObject) : reading.fail('type', unknown);
    }

    const reader = readerOf(subType.value);
    if (source instanceof subType.value) return readObject(reader, value, reading, readerOf);
    // The tag has picked the class, and is no unknown key of it.
    const target = reader.create();
    const rest = Object.fromEntries(
      Object.keys(source).flatMap((key) => (key === property ? [] : [[key, readKey(source, key)]])),
    );
    if (options.keepDiscriminatorProperty) target[property] = tag;
    return reader.read(target, reader.shape.keys.has(property) ? source : rest, reading) ? target : BAD;
  };
}
