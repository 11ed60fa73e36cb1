import { isObject, type Dictionary } from '../kind/guards';
import { within } from './entries';
import { isMarked, MASK } from './marks';

/** The method by which an object tells `console.log` how to show it. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** Masks each object in the value that has one of these keys. A frozen one is left to the masks of the outcome. */
export function maskWithin(value: unknown, names: readonly string[]): void {
  const mask = maskerOf(names);
  for (const each of within([value]))
    if (isObject(each) && Object.isExtensible(each) && names.some((name) => Object.hasOwn(each, name))) mask(each);
}

export type Masker = (object: object, willBeFrozen?: boolean) => void;

/** Gives a function that makes an object keep these keys, and its marked fields, out of JSON and `console.log`. */
export function maskerOf(names: readonly string[]): Masker {
  const isSecret = (object: object, key: string): boolean => names.includes(key) || isMarked(object, key);

  function toJSON(this: Dictionary): Dictionary {
    return Object.fromEntries(Object.entries(this).filter(([key]) => !isSecret(this, key)));
  }

  function inspect(this: Dictionary): object {
    const masked = Object.keys(this).filter((key) => isSecret(this, key) && this[key] !== undefined);
    if (masked.every((key) => this[key] === MASK)) return this;
    const shown = { ...this, ...Object.fromEntries(masked.map((key) => [key, MASK])) };
    return Object.setPrototypeOf(shown, Object.getPrototypeOf(this));
  }

  // Defining these is most of what a secret costs a call, and each key of a descriptor adds to it.
  const bare = { json: { value: toJSON }, log: { value: inspect } };
  const loose = { configurable: true, writable: true };
  const replaceable = { json: { ...bare.json, ...loose }, log: { ...bare.log, ...loose } };
  return (object, willBeFrozen) => {
    const { json, log } = willBeFrozen ? bare : replaceable;
    if (!('toJSON' in object)) Object.defineProperty(object, 'toJSON', json);
    if (!(INSPECT in object)) Object.defineProperty(object, INSPECT, log);
  };
}

/** The same for the fields that a class has marked, so it serves a prototype and its subclasses. */
export const maskMarked = maskerOf([]);
