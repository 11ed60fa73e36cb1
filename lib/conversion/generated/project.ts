import type { Dictionary } from '../../kind/guards';
import { compile, quote } from './compile';

/** Copies keys into a new object. What is not a text, a number, a boolean or `null` goes through the converter. */
export type Project<Key> = (source: Dictionary, converter: Converter<Key>) => Dictionary;

export interface Converter<Key> {
  convert(value: unknown, key: Key, source: Dictionary): unknown;
}

/** A key that is not `isPlain` is always converted. */
export function generateProject<Key extends { key: string; name: string; isPlain: boolean }>(
  keys: readonly Key[],
): Project<Key> | undefined {
  const isJson = `typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' || value === null`;
  const entries = keys.map(({ key, name, isPlain }, index) => {
    const converted = `converter.convert(value, keys[${index}], source)`;
    return `${quote(name)}: (value = source[${quote(key)}], ${isPlain ? `${isJson} ? value : ` : ''}${converted})`;
  });
  return compile(`function project(source, converter) { let value; return { ${entries.join(',\n')} }; }`, { keys });
}
