import { shapeOf, type Shape } from '../attributes/shape';
import { lineageOf, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { maskerOf, type Masker } from '../secrets/masking';
import { converterFor } from './convert';
import { FieldReader } from './field';
import { generateFill, type Fill } from './generated/fill';
import { generatePick, type Pick } from './generated/pick';
import { objectConverter, UNKNOWN_KEY } from './nested';
import { BAD, type Reading } from './reading';
import { readKey, type Layers } from './source';

/** The base of classes whose instances are frozen once they are filled. */
export abstract class Immutable {}

/** Fills the instances of one class from input. */
export class ObjectReader {
  readonly fields: readonly FieldReader[];
  /** Keeps an object's secret fields out of JSON and logs; there is none when the class has no secrets. */
  readonly mask: Masker | undefined;
  private readonly secretNames: readonly string[];
  private readonly immutable: boolean;
  private readonly remembers: boolean;
  private readonly fill: Fill;
  private generatedPick: Pick | undefined;

  constructor(readonly shape: Shape) {
    this.fields = shape.fields.map(
      (field) =>
        new FieldReader(
          field,
          converterFor(field.type, field, (type) => objectConverter(type, field, readerOf)),
        ),
    );
    this.mask = shape.secrets.length > 0 ? maskerOf(shape.secrets) : undefined;
    this.secretNames = shape.fields.flatMap(({ name, secret }) => (secret ? [name] : []));
    this.immutable = shape.type.prototype instanceof Immutable;
    this.remembers = !this.immutable && mayRemember(shape.type);
    this.fill = generateFill(this.fields) ?? this.fillEach;
  }

  create(): Dictionary {
    return new (this.shape.type as new () => Dictionary)();
  }

  /** Says whether every field could be converted; broken rules are only among the findings. */
  read(target: Dictionary, source: Dictionary, reading: Reading, layers?: Layers): boolean {
    const mark = reading.list.length;
    const { start } = reading;
    reading.start = mark;
    reading.enter();
    const good = layers ? this.fillEach(target, source, reading, layers) : this.fill(target, source, reading);
    if (reading.strictness.rejectUnknown && reading.raw) this.rejectUnknown(source, reading);
    if (reading.list.length > mark + 1) reading.sort(mark);
    reading.leave();
    reading.start = start;
    if (this.mask) this.hideSecrets(target, reading);
    // The outermost object is frozen by whoever asked for it, who may have to guard it first.
    if (this.immutable && reading.isNested) Object.freeze(target);
    return good;
  }

  /** Makes an instance that was filled without a fault read-only. */
  seal(instance: Dictionary): Dictionary {
    // With ES2022 class fields, every field of the class is a key of its instances, declared as input or not.
    for (const key of Object.keys(instance)) if (instance[key] === undefined) delete instance[key];
    if (!this.remembers) return Object.freeze(instance);
    for (const { name } of this.shape.fields)
      if (Object.hasOwn(instance, name))
        Object.defineProperty(instance, name, { writable: false, configurable: false });
    return instance;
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
      else if (good) reader.checkComputed(target, reading);
    });
    return good;
  }

  private hideSecrets(target: Dictionary, { secrets, host }: Reading): void {
    for (const name of this.secretNames) secrets.keep(target[name]);
    // A use case is masked by its class.
    if (target !== host || !(target instanceof this.shape.type)) this.mask?.(target);
  }

  private rejectUnknown(source: Dictionary, reading: Reading): void {
    for (const key of Object.keys(source)) {
      if (reading.isFull) return;
      if (!this.shape.keys.has(key) && readKey(source, key) !== undefined) reading.add(UNKNOWN_KEY, key);
    }
  }
}

/** Whether its instances may store something after they are filled: by a getter, or a method that writes to `this`. */
function mayRemember(type: Class): boolean {
  return lineageOf(type)
    .flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .some(([name, { get, value }]) => get || (name !== 'constructor' && WRITES_TO_THIS.test(String(value))));
}

const WRITES_TO_THIS = /\bthis\.[\w$]+\s*(?:\?\?|\|\|)?=(?!=)/;

const readers = new WeakMap<Class, ObjectReader>();

export function readerOf(type: Class): ObjectReader {
  let reader = readers.get(type);
  if (reader === undefined) readers.set(type, (reader = new ObjectReader(shapeOf(type))));
  return reader;
}
