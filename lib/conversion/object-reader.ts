import { classOf, isConstructor, type Dictionary } from '../kind/guards';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import { faultOf } from '../validation/findings';
import { converterFor, type Converter } from './convert';

import { FieldReader } from './field';
import { generateFill, type Fill } from './generated/fill';
import { generatePick, type Pick } from './generated/pick';
import { maskerOf } from '../secrets/masking';
import { BAD, type Reading } from './reading';
import { SCALARS } from '../scalars/scalars';
import { shapeOf, type Field, type Shape } from '../attributes/shape';
import { isLiteral, readKey, sourceOf, type Layers } from './source';
import type { Nested } from '../attributes/value-type';

const UNKNOWN_KEY = faultOf('unknown', 'is not a known key');

/** The base of classes whose instances are frozen once they are filled. */
export abstract class Immutable {}

/** Fills the instances of one class from input. */
export class ObjectReader {
  readonly fields: readonly FieldReader[];
  /** Keeps an object's secret fields out of JSON and logs; there is none when the class has no secrets. */
  readonly mask: ((object: object) => void) | undefined;
  private readonly immutable: boolean;
  private readonly fill: Fill;
  private generatedPick: Pick | undefined;

  constructor(readonly shape: Shape) {
    this.fields = shape.fields.map(
      (field) =>
        new FieldReader(
          field,
          converterFor(field.type, field.trim, (type) => objectConverter(type, field)),
        ),
    );
    this.mask = shape.secrets.length > 0 ? maskerOf(shape.secrets) : undefined;
    this.immutable = shape.type.prototype instanceof Immutable;
    this.fill = generateFill(this.fields) ?? this.fillEach;
  }

  create(): Dictionary {
    return new (this.shape.type as new () => Dictionary)();
  }

  /** Says whether every field could be converted; broken rules are only among the findings. */
  read(target: Dictionary, source: Dictionary, reading: Reading, layers?: Layers): boolean {
    const mark = reading.list.length;
    reading.enter();
    const good = layers ? this.fillEach(target, source, reading, layers) : this.fill(target, source, reading);
    if (reading.strictness.rejectUnknown && reading.raw) this.rejectUnknown(source, reading);
    if (reading.list.length > mark + 1) reading.sort(mark);
    reading.leave();
    if (this.mask) this.hideSecrets(target, reading);
    // The outermost object is frozen by whoever asked for it, who may have to guard it first.
    if (this.immutable && reading.isNested) Object.freeze(target);
    return good;
  }

  /** The fields that have a value, as a new object. */
  pickEach(target: Dictionary): Dictionary {
    const picked: Dictionary = {};
    for (const { name } of this.shape.fields) if (target[name] !== undefined) picked[name] = target[name];
    return picked;
  }

  /** The same, for an object that was filled without a fault. */
  pick(target: Dictionary): Dictionary {
    return (this.generatedPick ??= generatePick(this.shape.fields) ?? this.pickEach).call(this, target);
  }

  private fillEach(target: Dictionary, source: Dictionary, reading: Reading, layers?: Layers): boolean {
    const values = this.fields.map((reader) => {
      const { name, key, computed, options } = reader.field;
      if (computed) return undefined;
      const holder = layers?.holderOf(name);
      if (layers) reading.raw = holder === undefined && layers.raw !== undefined;
      const given = readKey(holder ?? source, reading.raw ? key : name);
      return reader.take(
        given,
        target,
        layers && typeof options.default === 'function' ? layers.snapshot() : source,
        reading,
      );
    });
    if (layers) reading.raw = false;

    const good = !values.includes(BAD);
    if (!reading.strictness.validate) return good;
    this.fields.forEach((reader, index) => {
      if (!reader.field.computed) reader.check(values[index], target, reading);
      else if (good) reader.check(target[reader.field.name], target, reading);
    });
    return good;
  }

  private hideSecrets(target: Dictionary, { secrets }: Reading): void {
    for (const { name, secret } of this.shape.fields) if (secret) secrets.keep(target[name]);
    this.mask?.(target);
  }

  private rejectUnknown(source: Dictionary, reading: Reading): void {
    for (const key of Object.keys(source)) {
      if (reading.isFull) return;
      if (!this.shape.keys.has(key) && readKey(source, key) !== undefined) reading.add(UNKNOWN_KEY, key);
    }
  }
}

const readers = new WeakMap<Class, ObjectReader>();

export function readerOf(type: Class): ObjectReader {
  let reader = readers.get(type);
  if (reader === undefined) readers.set(type, (reader = new ObjectReader(shapeOf(type))));
  return reader;
}

function objectConverter({ type, choice }: Nested, field: Field): Converter {
  if (choice) return chosenConverter(type, choice, field);
  let reader: ObjectReader | undefined; // Found on first use, since a class may contain itself.
  return (value, reading) => readObject((reader ??= readerOf(type)), value, reading);
}

function readObject(reader: ObjectReader, value: unknown, reading: Reading): unknown {
  const literal = isLiteral(value);
  const source = literal ? value : sourceOf(value);
  if (source === undefined) return reading.fail('type', 'must be an object');
  if (reading.isFull) return BAD;
  if (!literal && source instanceof reader.shape.type) return readInstance(source as Dictionary, reading);
  const target = reader.create();
  return reader.read(target, source, reading) ? target : BAD;
}

/** An instance is validated by reading it into a twin. It stays itself unless the twin came out different. */
function readInstance(instance: Dictionary, reading: Reading): unknown {
  const reader = readerOf(classOf(instance) as Class);
  const twin = twinOf(instance, reader);
  const { raw } = reading;
  reading.raw = false;
  const good = reader.read(twin, instance, reading);
  reading.raw = raw;
  if (!good) return BAD;
  return reader.shape.fields.every(
    ({ name, computed }) => computed || isSame(readKey(twin, name), readKey(instance, name)),
  )
    ? instance
    : twin;
}

function twinOf(instance: Dictionary, reader: ObjectReader): Dictionary {
  try {
    return reader.create();
  } catch {
    return Object.create(Object.getPrototypeOf(instance)); // Its constructor needs arguments.
  }
}

function isSame(a: unknown, b: unknown): boolean {
  if (Kind.Date.is(a) && Kind.Date.is(b)) return a.getTime() === b.getTime();
  return Array.isArray(a) && Array.isArray(b)
    ? a.length === b.length && a.every((item, index) => isSame(item, b[index]))
    : Object.is(a, b);
}

/** For a `@Type` that picks the class from the value: by a discriminator, or by a function. */
function chosenConverter(
  base: Class,
  { typeFunction, options }: NonNullable<Nested['choice']>,
  { name }: Field,
): Converter {
  const { property = '', subTypes = [] } = options?.discriminator ?? {};
  return (value, reading, object, newObject) => {
    const source = sourceOf(value);
    const tag = source && readKey(source, property);
    const subType = subTypes.find((each) => each.name === tag || source instanceof each.value);
    const type: unknown =
      subType?.value ?? (typeFunction.length > 0 ? typeFunction({ object, newObject, property: name }) : base);
    if (!isConstructor(type) || (subTypes.length > 0 && !subType && shapeOf(type).fields.length === 0)) {
      return reading.fail(
        'type',
        subTypes.length > 0
          ? `must have a ${property} of: ${subTypes.map((each) => each.name).join(', ')}`
          : 'is of no known type',
      );
    }
    const scalar = SCALARS.get(Kind.of(type));
    if (scalar) return converterFor(scalar, false, () => () => BAD)(value, reading, object, newObject);

    const reader = readerOf(type);
    if (subType === undefined || source === undefined || source instanceof type)
      return readObject(reader, value, reading);
    // The tag has picked the class, and is no unknown key of it.
    const target = reader.create();
    const rest = Object.fromEntries(
      Object.keys(source).flatMap((key) => (key === property ? [] : [[key, readKey(source, key)]])),
    );
    if (options.keepDiscriminatorProperty) target[property] = tag;
    return reader.read(target, reader.shape.keys.has(property) ? source : rest, reading) ? target : BAD;
  };
}
