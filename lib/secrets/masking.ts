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

/** Gives a function that makes an object keep these keys, and its marked fields, out of JSON and `console.log`. */
export function maskerOf(names: readonly string[]): (object: object) => void {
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

  const [json, log] = [toJSON, inspect].map((value) => ({ value, configurable: true, writable: true }));
  return (object) => {
    if (!('toJSON' in object)) Object.defineProperty(object, 'toJSON', json as PropertyDescriptor);
    if (!(INSPECT in object)) Object.defineProperty(object, INSPECT, log as PropertyDescriptor);
  };
}

/** The same for the fields that a class has marked, so it serves a prototype and its subclasses. */
export const maskMarked = maskerOf([]);
