import type { Class } from '../kind/types';
import { DefinitionError } from './definition-error';
import { addHooks } from './hooks';
import { PendingMatcher, type Handler, type Keys } from './match';
import type { Settled } from './outcome';
import { INSPECT } from './secrets';

const FORGOTTEN_AWAIT = 'This call is still pending. Put "await" before execute(…) to get its outcome.';

/** A pending outcome at run time; users see it through the type `PendingOutcome`. */
export class Pending extends Promise<Settled> {
  /** Set only along a chain of hooks, so that an ordinary call does not pay for it. */
  declare private hookFired?: boolean;

  static {
    // To `await` and `then` it is now a native promise, which they need not wrap in another.
    this.prototype.constructor = Promise;

    for (const name of ['status', 'type', 'value', 'isSuccess', 'isFailure', 'isPreConditionFailed']) {
      Object.defineProperty(this.prototype, name, { get: forgottenAwait });
    }

    addHooks(this, (pending, hook) => {
      const next: Pending = follow(pending, async (outcome) => {
        const fired = hook(outcome, pending.hookFired === true);
        next.hookFired = pending.hookFired || fired !== undefined;
        await fired?.returned;
        return outcome;
      });
      return next;
    });
  }

  unwrap(): Promise<unknown> {
    return this.then((outcome) => outcome.unwrap());
  }

  when(key: Keys, handle: Handler): PendingMatcher {
    return new PendingMatcher(this.then((outcome) => outcome.when(key, handle)));
  }

  andThen(useCase: Class, values?: object): Pending {
    return follow(this, (outcome) => outcome.andThen(useCase, values) as Pending);
  }

  toJSON(): string {
    return FORGOTTEN_AWAIT;
  }

  [INSPECT](): string {
    return `PendingOutcome (${FORGOTTEN_AWAIT})`;
  }
}

function forgottenAwait(): never {
  throw new DefinitionError(FORGOTTEN_AWAIT);
}

function follow(pending: Pending, next: (outcome: Settled) => Promise<Settled>): Pending {
  return new Pending((resolve) => resolve(pending.then(next)));
}
