export const DEFAULT_CONNECTION_TIMEOUT = 5000;

/** `setTimeout` takes anything longer as 1 ms. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export function checkTimeout(name: string, milliseconds: number): number {
  if (typeof milliseconds === 'number' && milliseconds > 0) return milliseconds;
  throw new TypeError(`"${name}" must be a number of milliseconds above 0.`);
}

/** Calls `late` once the time is up, which for a time too long to wait is never. */
export function after(milliseconds: number, late: () => void): NodeJS.Timeout | undefined {
  return milliseconds > LONGEST_TIMEOUT ? undefined : setTimeout(late, milliseconds);
}

/** Settles as the work does, or gives `late` once the time is up. It leaves no timer behind. */
export function within<T>(milliseconds: number, work: Promise<T>, late: () => T): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = after(milliseconds, () => resolve(late()));
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
