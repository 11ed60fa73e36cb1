import type { Dictionary } from '../kind/guards';
import { INSPECT, MASK } from '../outcome/secrets';

/** Gives a function that makes an object keep these fields out of `JSON.stringify` and `console.log`. */
export function maskerOf(secrets: readonly string[]): (object: object) => void {
  function toJSON(this: Dictionary): Dictionary {
    return Object.fromEntries(Object.entries(this).filter(([key]) => !secrets.includes(key)));
  }

  function inspect(this: Dictionary): object {
    const entries = Object.entries(this).map(([key, value]) => [
      key,
      secrets.includes(key) && value !== undefined ? MASK : value,
    ]);
    return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(this));
  }

  return (object) => {
    if (!('toJSON' in object))
      Object.defineProperty(object, 'toJSON', { value: toJSON, configurable: true, writable: true });
    if (!(INSPECT in object)) Object.defineProperty(object, INSPECT, { value: inspect, configurable: true });
  };
}
