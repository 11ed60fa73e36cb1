import { DefinitionError } from '../../outcome/definition-error';
import type { Result } from '../../outcome/outcome';
import { noteThrown } from '../../secrets/thrown';
import type { Run } from '../run';
import { isolationOf, retryOf, type Wrapper } from '../stage';
import { fail, rescue } from '../stages/conclude';
import { queueOf } from '../undoing';
import { after, afterTrying, Thrown, type Eventually } from '../wait';
import { inSavepoint } from './transaction';

/** The end of the last savepoint that has asked for its turn in each queue. */
const turns = new WeakMap<object, Promise<unknown>>();

/**
 * For a part that may fail while the rest goes on: gives it a ledger of its own, and a savepoint if a transaction is
 * open. If it fails, it is rolled back and undone alone.
 */
export const isolation: Wrapper = (stage, part) => {
  if (isolationOf(part) === undefined) return stage;
  const retries = retryOf(part) !== undefined;

  return (run, fed) => {
    const { transaction } = run.ledger;
    if (!transaction && !(retries && (part.kind === 'step' || run.outer))) return stage(run, fed);
    // A use case comes with a ledger that is still empty. It is run inside that, as if it were its own step.
    const holder = part.kind === 'step' ? run.with(run.newLedger()) : run;
    let inner = holder;
    const work = (): Eventually<Result> => stage(part.kind === 'step' ? holder : (inner = run.again(holder)), fed);
    const end = (ended: Result | Thrown): Eventually<Result> => {
      run.at(inner.member, inner.received);
      // The release of a savepoint is its use case's commit, so `safe` covers it.
      const isUnreleased = transaction && inner !== holder && inner.ledger.state === 'succeeded';
      const ending = isUnreleased && ended instanceof Thrown ? rescue(holder, ended.error) : ended;
      return after(holder.ledger.childrenEnded(), () => settle(holder, ending));
    };
    if (!transaction) return afterTrying(work, end);
    if (run.execution.mode === 'sync')
      throw new DefinitionError(
        `${part.definition.name}: its savepoint would have returned a promise, which executeSync cannot wait for. Use execute().`,
      );

    // Savepoints are a stack, so siblings take turns.
    const take = (): Eventually<Result> => afterTrying(() => inSavepoint(holder, transaction, work), end);
    const queue = queueOf(run.ledger, transaction);
    const turn = (turns.get(queue) ?? Promise.resolve()).then(take, take);
    turns.set(queue, turn);
    return turn;
  };
};

function settle(holder: Run, ended: Result | Thrown): Eventually<Result> {
  if (ended instanceof Thrown) noteThrown(ended.error, holder.execution.secrets);
  if (ended instanceof Thrown || ended.status !== 'success') return fail(holder, ended);
  holder.ledger.merge();
  return ended;
}
