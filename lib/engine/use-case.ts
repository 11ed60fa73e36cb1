import type { Definition } from '../definition/definition';
import type { Result } from '../outcome/outcome';
import { noteThrown } from '../outcome/secrets';
import { admit } from './admit';
import { afterCommitError, conclude } from './conclude';
import { Feed } from './data';
import { around } from './middleware';
import { orders } from './orders';
import { assemble } from './resolve';
import { Run, type Session } from './run';

import { inTransaction } from './transaction';
import { after, drive, release, Thrown, whatever, type Eventually } from './work';

/** Runs one use case: on its own, or as part of `outer`. `given` is the caller's input, or a Feed. */
export function runUseCase(
  definition: Definition,
  session: Session,
  outer: Run | undefined,
  given: unknown,
  safe: boolean,
): Eventually<Result> {
  if (session.settings.middleware === undefined) return attempt(definition, session, outer, given, safe);

  const restoreData = Feed.is(given) ? given.data.checkpoint() : undefined;
  let last: Result | undefined;
  const next = (): Eventually<Result> => {
    restoreData?.();
    last = undefined;
    return after(attempt(definition, session, outer, given, safe), (result) => (last = result));
  };
  return whatever(
    () => around(session, 'useCase', definition, undefined, next),
    (ending) => {
      // The outermost use case has committed by now, and a bare error would say that it had not.
      if (ending instanceof Thrown && !outer && last?.status === 'success' && session.mode !== 'check')
        throw afterCommitError(definition, session, [ending.error], last);
      return release(ending);
    },
  );
}

function attempt(
  definition: Definition,
  session: Session,
  outer: Run | undefined,
  given: unknown,
  safe: boolean,
): Eventually<Result> {
  return whatever(pipeline, end, new Run(definition, session, outer, given, safe || definition.safe));
}

/** resolve → coerce → pre-conditions → validate → steps */
function pipeline(run: Run): Eventually<Result> {
  run.begin('input', undefined);
  assemble(run);
  return after(admit(run), steps, run);
}

function steps(refusal: Result | undefined, run: Run): Eventually<Result> {
  const { order, transaction } = run.definition;
  if (refusal) return refusal;
  if (run.session.mode === 'check') return run.result('success', 'ok', undefined, 'nothing');
  run.state = 'stepping';
  if (!transaction || run.transaction?.open) return orders[order](run);
  const work = (): Eventually<Result> =>
    whatever(orders[order], (ending) => after(childrenOf(run), () => release(ending)), run);
  return drive(inTransaction(run, work));
}

/** → undo, or the held-back effects */
function end(ended: Result | Thrown, run: Run): Eventually<Result> {
  if (ended instanceof Thrown) noteThrown(ended.error, run.session.secrets);
  const ending = ended instanceof Thrown ? run.rescue(ended.error) : ended;
  return run.children ? after(childrenOf(run), () => conclude(run, ending)) : conclude(run, ending);
}

/** A call started with `parent` must end before its parent commits or undoes, even if nobody awaited it. */
function childrenOf(run: Run): Eventually<void> {
  return run.children?.size ? Promise.allSettled(run.children).then(() => childrenOf(run)) : undefined;
}
