import { isError, isMap, isObject, isSet, type Dictionary } from '../kind/guards';
import { exempt } from '../secrets/marks';
import type { Secrets } from '../secrets/secrets';
import { scrubError } from '../secrets/thrown';

/** Whether `holder[key]`, which is `value`, is left out. */
export type Hider = (holder: object, key: string, value: unknown) => boolean;

/** The value as JSON holds it, with no secret and no stack, and with nothing that makes `JSON.stringify` throw. */
export function toJsonValue(value: unknown, secrets: Secrets, hides: Hider, thrown: boolean): unknown {
  const ancestors: { original: unknown; written: unknown }[] = [];

  function replace(this: Dictionary, key: string, converted: unknown): unknown {
    if (ancestors.length > 0 && hides(this, key, converted)) return undefined;
    while (ancestors.length > 0 && ancestors.at(-1)?.written !== this) ancestors.pop();
    if (typeof converted === 'bigint') return converted.toString();
    // Anything can be thrown, and its texts are then as much a message as an Error's.
    if (thrown && typeof converted === 'string') return key === 'stack' ? undefined : secrets.scrub(converted);
    if (!isObject(converted)) return converted;

    // An error's own toJSON() has already run, and may have added the stack.
    const original = this[key];
    if (ancestors.some((ancestor) => ancestor.original === original)) return '[circular]';
    const written = isError(original)
      ? exempt({ name: original.name, message: scrubError(original, String(original.message), secrets) })
      : plain(converted);
    ancestors.push({ original, written });
    return written;
  }

  const text: string | undefined = JSON.stringify(value, replace);
  return text === undefined ? undefined : JSON.parse(text);
}

function plain(object: object): object {
  if (isMap(object)) return Object.fromEntries(object as Map<PropertyKey, unknown>);
  return isSet(object) ? [...object] : object;
}
