import { isObject, type Dictionary } from '../kind/guards';
import { INSPECT, MASK, Secrets } from '../outcome/secrets';
import { childrenOf, itemAt, readKey, sourceOf } from './source';

/** How many values are searched for secret texts. An attribute that is itself secret is always found. */
const MAX_SEARCHED = 1000;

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

/** The texts in a secret value, which messages must not quote. */
export function textsOf(value: unknown): string[] {
  return walk(value).flatMap((each) =>
    ['string', 'number', 'bigint'].includes(typeof each) && String(each).trim() ? [String(each)] : [],
  );
}

/** The texts that an input holds under the secret names, at any depth. */
export function secretsIn(input: unknown, { names }: Secrets): Secrets {
  const sources = walk(sourceOf(input)).flatMap((each) => (isObject(each) ? [each] : []));
  return new Secrets(
    [],
    sources.flatMap((source) => [...names].flatMap((name) => textsOf(readKey(source, name)))),
  );
}

/** The value and the plain data inside it, the nearest first. */
function walk(value: unknown): unknown[] {
  const found = [value];
  for (const each of found) {
    const children = isObject(each) && found.length < MAX_SEARCHED ? (childrenOf(each) ?? []) : [];
    for (let index = 0; index < children.length && found.length < MAX_SEARCHED; index++)
      found.push(itemAt(children, index));
  }
  return found;
}
