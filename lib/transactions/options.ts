import { DefinitionError } from '../index';
import type { Options } from './driver';

const LEVELS = ['read uncommitted', 'read committed', 'repeatable read', 'serializable'];

type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

const flag: Rule = ['true or false', (value) => typeof value === 'boolean'];
const duration: Rule = ['a number of milliseconds', (value) => typeof value === 'number' && value > 0];

/** Some libraries write these into SQL as they come, so each is checked. */
const RULES: Readonly<Record<string, Rule>> = {
  isolationLevel: [`one of: ${LEVELS.join(', ')}`, (value) => levelOf(value) !== undefined],
  accessMode: ["'read only' or 'read write'", (value) => value === 'read only' || value === 'read write'],
  readOnly: flag,
  deferrable: flag,
  timeout: duration,
  maxWait: duration,
};

/** In SQL's words, from any library's spelling: `'REPEATABLE READ'`, `'RepeatableRead'`. */
function levelOf(value: unknown): string | undefined {
  const letters = (text: string): string => text.replace(/[ _]/g, '').toLowerCase();
  return typeof value === 'string' ? LEVELS.find((level) => letters(level) === letters(value)) : undefined;
}

/** Refuses what the library would ignore. Every adapter takes `isolationLevel`, which comes back in SQL's words. */
export function readOptions(adapter: string, options: Options, others: readonly string[] = []): Options & Isolation {
  const read: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(options)) {
    if (key !== 'isolationLevel' && !others.includes(key))
      throw new DefinitionError(
        `${adapter}: a transaction has no option "${key}". Use one of: ${['isolationLevel', ...others].join(', ')}.`,
      );
    if (value === undefined) continue;
    const rule = RULES[key];
    if (rule && !rule[1](value)) throw new DefinitionError(`${adapter}: a transaction's "${key}" must be ${rule[0]}.`);
    read[key] = key === 'isolationLevel' ? levelOf(value) : value;
  }
  return read;
}

interface Isolation {
  readonly isolationLevel?: string;
}

/** What follows `begin` or `set transaction`, for a driver that has no options of its own. */
export function modesOf(adapter: string, options: Options): string {
  const { isolationLevel, readOnly, deferrable } = readOptions(adapter, options, ['readOnly', 'deferrable']);
  let modes = isolationLevel ? ` isolation level ${isolationLevel}` : '';
  if (readOnly !== undefined) modes += readOnly ? ' read only' : ' read write';
  if (deferrable !== undefined) modes += deferrable ? ' deferrable' : ' not deferrable';
  return modes;
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof Object(value)[name] === 'function');
}

/** Refuses an adapter's argument. The types are only shapes, so a transaction or a single connection may pass them. */
export function needs(adapter: string, wanted: string, fits: boolean): void {
  if (!fits) throw new DefinitionError(`${adapter} needs ${wanted}.`);
}
