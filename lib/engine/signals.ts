import type { Run } from './run';
import { after, afterTrying, orThrow, type Eventually } from './wait';

// One listener serves all who follow a signal. A listener each would be quadratic, and Node would warn of a leak.
// `AbortSignal.any` keeps something of each follower for as long as the signal lives, which may be for ever.
const followers = new WeakMap<AbortSignal, Set<AbortController>>();

/** A signal costs more to make than all else in a small call, and most steps never ask for theirs. */
export class LazyController implements AbortController {
  aborted = false;
  private controller: AbortController | undefined;

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  abort(reason?: unknown): void {
    this.aborted = true;
    (this.controller ??= new AbortController()).abort(reason);
  }
}

/** Makes the controller abort when the signal does. Gives the function that ends this. */
export function follow(signal: AbortSignal | undefined, controller: AbortController): () => void {
  if (signal?.aborted) controller.abort(signal.reason);
  const all = signal && (followers.get(signal) ?? listenTo(signal)).add(controller);
  return () => all?.delete(controller);
}

function listenTo(signal: AbortSignal): Set<AbortController> {
  const all = new Set<AbortController>();
  signal.addEventListener('abort', () => all.forEach((each) => each.abort(signal.reason)), { once: true });
  followers.set(signal, all);
  return all;
}

/** Does the work with a signal that the controller can abort as well. */
export function withSignal<T>(run: Run, controller: AbortController, work: () => Eventually<T>): Eventually<T> {
  const { aborter } = run;
  const unfollow = follow(aborter.signal, controller);
  run.aborter = controller;
  return afterTrying(work, (ended) => {
    run.aborter = aborter;
    void after(run.ledger.childrenEnded(), unfollow);
    return orThrow(ended);
  });
}

/** Waits, and throws the signal's reason as soon as it is aborted. */
export function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const controller = new AbortController();
    const timer = setTimeout(() => resolve(unfollow()), milliseconds);
    controller.signal.onabort = () => {
      clearTimeout(timer);
      reject(controller.signal.reason);
    };
    const unfollow = follow(signal, controller);
  });
}
