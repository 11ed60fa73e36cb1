import type { RepeatOptions } from 'bullmq';

/** When a schedule runs: `every` so many milliseconds, or by a cron `pattern` in the time zone `tz`. */
export type Repeat = Omit<RepeatOptions, 'every' | 'pattern'> &
  ({ readonly every: number; readonly pattern?: undefined } | { readonly pattern: string; readonly every?: undefined });

/** What is wrong with it, of the things that BullMQ would take in silence or word obscurely. */
export function repeatFault(repeat: Repeat | undefined): string | undefined {
  const { every, pattern, tz } = repeat ?? {};
  if ((every === undefined) === (pattern === undefined))
    return 'say when it runs, with either { every: milliseconds } or { pattern: cron }.';
  if (every !== undefined && !(Number.isSafeInteger(every) && every > 0))
    return '"every" must be a whole number of milliseconds above 0.';
  if (pattern !== undefined && (typeof pattern !== 'string' || pattern.trim() === ''))
    return '"pattern" must be a cron expression, such as "0 3 * * *".';
  try {
    new Intl.DateTimeFormat('en', { timeZone: tz });
    return undefined;
  } catch {
    return '"tz" must be a time zone, such as "Europe/Oslo".';
  }
}
