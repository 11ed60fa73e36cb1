import { isPlainObject } from '../kind/guards';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import type { Attempts, Retry } from './definition';
import type { AttemptOptions } from './options';

/** A timer that is set for longer fires at once. */
const LONGEST = 2 ** 31 - 1;
const MAX_DELAY = 30_000;

/** Reads `retry` and `timeout`. They come from JavaScript and from configuration too, so nothing is taken on trust. */
export function readAttempts(place: string, { retry, timeout }: AttemptOptions): Attempts {
  if (timeout !== undefined && !(isTime(timeout) && timeout > 0))
    throw fault(place, 'timeout', timeout, `Give it milliseconds above 0 and up to ${LONGEST}, or leave it out`);
  return { timeout, retry: retry === undefined ? undefined : readRetry(place, retry) };
}

function readRetry(place: string, written: NonNullable<AttemptOptions['retry']>): Retry | undefined {
  const isObject = isPlainObject(written);
  const options = (isObject ? written : { attempts: written }) as Exclude<typeof written, number>;
  refuseUnknownOptions(`${place}, in "retry"`, options, ['attempts', 'delay', 'maxDelay', 'on']);
  const { attempts, delay, maxDelay = Math.max(MAX_DELAY, delay ?? 0), on } = options;
  if (!isCount(attempts))
    throw fault(
      place,
      isObject ? 'retry.attempts' : 'retry',
      attempts,
      'Give it a whole number from 1, which counts the first attempt',
    );
  for (const [name, time] of Object.entries({ delay, maxDelay })) {
    if (time !== undefined && !isTime(time))
      throw fault(place, `retry.${name}`, time, `Give it milliseconds from 0 to ${LONGEST}, or leave it out`);
  }
  if (on !== undefined && (typeof on !== 'function' || on.prototype instanceof Error || on === (Error as unknown)))
    throw fault(place, 'retry.on', on, 'Give it a function such as (error) => error instanceof GatewayDown');
  return attempts > 1 ? { attempts, delay, maxDelay, on } : undefined;
}

export function readConcurrency(place: string, concurrency: unknown = Infinity): number {
  if (concurrency === Infinity || isCount(concurrency)) return concurrency as number;
  throw fault(place, 'concurrency', concurrency, 'Give it a whole number from 1, or leave it out');
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 1;
}

function isTime(value: unknown): boolean {
  return typeof value === 'number' && value >= 0 && value <= LONGEST;
}

function fault(place: string, option: string, value: unknown, fix: string): DefinitionError {
  const shown = typeof value === 'string' ? `'${value}'` : typeof value === 'function' ? value.name : String(value);
  return new DefinitionError(`${place}: "${option}" is ${shown}. ${fix}.`);
}
