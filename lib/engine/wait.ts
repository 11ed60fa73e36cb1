// The engine is written once, for sync and async members alike. A call in which nothing is async runs straight
// through: that is what `executeSync` needs, and it spares every other call the cost of awaiting what is ready.
// What waits is kept in functions of its own: V8 makes room for a closure's variables even when none is created.

import { abandon } from '../kind/abandon';

/** A promise only if something had to be waited for. */
export type Eventually<T> = T | Promise<T>;

/** `then`, for what may be there already. The common path passes `state`, as a closure costs about as much as a rule. */
export function after<T, R, S = undefined>(
  value: Eventually<T>,
  next: (value: T, state: S) => Eventually<R>,
  state?: S,
): Eventually<R> {
  return value instanceof Promise ? afterWaiting(value, next, state as S) : next(value, state as S);
}

function afterWaiting<T, R, S>(value: Promise<T>, next: (value: T, state: S) => Eventually<R>, state: S): Promise<R> {
  return value.then((given) => next(given, state));
}

/** Starts each item in turn, until `judge` makes an answer of one's result. It loops, however long the list. */
export function inTurn<T, S, X, R>(
  items: readonly T[],
  state: S,
  start: (state: S, item: T) => Eventually<X>,
  judge: (result: X, state: S, item: T) => R | undefined,
  from = 0,
): Eventually<R | undefined> {
  for (let index = from; index < items.length; index++) {
    const item = items[index] as T;
    const result = start(state, item);
    if (result instanceof Promise) return result.then(goOn(items, state, start, judge, index));
    const answer = judge(result, state, item);
    if (answer !== undefined) return answer;
  }
  return undefined;
}

function goOn<T, S, X, R>(...[items, state, start, judge, index]: Required<Parameters<typeof inTurn<T, S, X, R>>>) {
  return (result: X) => judge(result, state, items[index] as T) ?? inTurn(items, state, start, judge, index + 1);
}

/** A throw as a value. Anything can be thrown, `undefined` too. */
export class Thrown {
  constructor(readonly error: unknown) {}
}

/** Runs `body`, and hands on what it gave or threw. */
export function afterTrying<T, R, S = undefined>(
  body: (state: S) => Eventually<T>,
  next: (ending: T | Thrown, state: S) => Eventually<R>,
  state?: S,
): Eventually<R> {
  let ending: Eventually<T> | Thrown;
  try {
    ending = body(state as S);
  } catch (error) {
    ending = new Thrown(error);
  }
  return ending instanceof Promise ? afterSettling(ending, next, state as S) : next(ending, state as S);
}

function afterSettling<T, R, S>(
  ending: Promise<T>,
  next: (ending: T | Thrown, state: S) => Eventually<R>,
  state: S,
): Promise<R> {
  return ending.then(
    (given) => next(given, state),
    (error) => next(new Thrown(error), state),
  );
}

/** Gives it, or throws it. */
export function orThrow<T>(ending: T | Thrown): T {
  if (ending instanceof Thrown) throw ending.error;
  return ending;
}

/** Fails as the caller of a callback expects: by a throw under `executeSync`, and otherwise by a rejection. */
export function rejection(mode: string, error: Error): Promise<never> {
  if (mode === 'sync') throw error;
  const rejected = Promise.reject(error);
  abandon(rejected);
  return rejected;
}
