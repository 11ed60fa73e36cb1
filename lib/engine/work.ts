/**
 * The engine is written once, for sync and async members alike: it yields a promise where it would await one.
 * A call in which nothing is async thus runs straight through.
 */
export type Work<T> = Generator<PromiseLike<unknown>, T, unknown>;

/** Runs the work to its end, and gives a promise only if it has to wait. */
export function drive<T>(work: Work<T>): T | Promise<T> {
  const first = work.next();
  return first.done ? first.value : resume(work, first.value);
}

async function resume<T>(work: Work<T>, awaited: PromiseLike<unknown>): Promise<T> {
  for (;;) {
    let settled: unknown;
    let rejected = false;
    try {
      settled = await awaited;
    } catch (error) {
      settled = error;
      rejected = true;
    }
    const next = rejected ? work.throw(settled) : work.next(settled);
    if (next.done) return next.value;
    awaited = next.value;
  }
}

/** A throw as a value. Anything can be thrown, `undefined` too. */
export class Thrown {
  constructor(readonly error: unknown) {}
}
