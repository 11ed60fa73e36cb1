import { classOf, isMap, isObject, isPlainObject, isSet, type Dictionary } from '../../kind/guards';
import { hasRules } from '../check-object';
import type { Reading } from '../reading';

/** Nest strips these before class-transformer sees them. */
const PROTOTYPE_KEYS = new Set(['__proto__', 'prototype', 'constructor']);

/** With this many keys in one object, class-transformer's quadratic time begins to show. */
const WIDE = 500;

/** Holds the input to the limits, and copies it: both libraries delete keys from what they are given. */
export class Copier {
  sawWideObject = false;
  sawBinary = false;

  constructor(private readonly reading: Reading) {}

  /** With `built`, the value is a DTO already, and so are the instances in it. */
  copy(value: unknown, built: boolean): unknown {
    if (!isObject(value)) return value;
    this.reading.enter();
    const copy = Array.isArray(value) ? this.copyList(value, built) : this.copyObject(value, built);
    this.reading.leave();
    return copy;
  }

  private copyList(items: readonly unknown[], built: boolean): unknown[] {
    this.reading.count(items.length);
    const copy: unknown[] = [];
    items.forEach((item) => copy.push(this.copy(item, built))); // This closes gaps, as Nest does.
    return copy;
  }

  private copyObject(value: object, built: boolean): unknown {
    if (isPlainObject(value)) return this.fill({}, value, built);
    const type = classOf(value);
    if (built && type && hasRules(type)) return this.fill(new (type as new () => Dictionary)(), value, built);

    // Any other object is handed on as it is, but class-transformer will walk it.
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) this.sawBinary = true;
    else if (isMap(value) || isSet(value)) this.copyList([...value.values()], false);
    else if (!built) this.fill({}, value, false);
    return value;
  }

  private fill(copy: Dictionary, value: object, built: boolean): Dictionary {
    const keys = Object.keys(value);
    this.reading.count(keys.length);
    this.sawWideObject ||= keys.length > WIDE;
    for (const key of keys) if (!PROTOTYPE_KEYS.has(key)) copy[key] = this.copy((value as Dictionary)[key], built);
    return copy;
  }
}
