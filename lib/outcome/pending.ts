import type { Class } from '../kind/types';
import { DefinitionError } from './definition-error';
import { addHooks } from './hooks';
import { PendingMatcher, type Handler, type Keys } from './match';
import type { OutcomeImpl } from './outcome';
import { INSPECT } from '../secrets/masking';

const FORGOTTEN_AWAIT = 'This call is still pending. Put "await" before execute(…) to get its outcome.';

/** A pending outcome at run time; users see it through the type `PendingOutcome`. */
export class PendingImpl extends Promise<OutcomeImpl> {
  /** Set only along a chain of hooks, so that an ordinary call does not pay for it. */
  declare private hookFired?: boolean;

  static {
    // To `await` and `then` it is now a native promise, which they need not wrap in another.
    this.prototype.constructor = Promise;

    for (const name of ['status', 'type', 'value', 'isSuccess', 'isFailure', 'isPreConditionFailed']) {
      Object.defineProperty(this.prototype, name, { get: forgottenAwait });
    }

    addHooks(this, (pending, hook) => {
      const next: PendingImpl = follow(pending, async (outcome) => {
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

  andThen(useCase: Class, values?: object): PendingImpl {
    return follow(this, (outcome) => outcome.andThen(useCase, values) as PendingImpl);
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

function follow(pending: PendingImpl, next: (outcome: OutcomeImpl) => Promise<OutcomeImpl>): PendingImpl {
  return new PendingImpl((resolve) => resolve(pending.then(next)));
}
