import type { Definition } from '../definition/definition';
import type { Result } from '../outcome/outcome';
import { admit } from './admit';
import { conclude } from './conclude';
import { around } from './middleware';
import { orders } from './orders';
import { assemble } from './resolve';
import { Run, type Session } from './run';
import type { RunInner } from './step';
import { inTransaction } from './transaction';
import { Thrown, type Work } from './work';

/** Runs one use case: on its own, or as part of `outer`. `given` is the caller's input, or a Feed. */
export function runUseCase(
  definition: Definition,
  session: Session,
  outer: Run | undefined,
  given: unknown,
  safe: boolean,
): Work<Result> {
  const attempt = (): Work<Result> => pipeline(new Run(definition, session, outer, safe || definition.safe), given);
  return session.settings.middleware ? around(session, 'useCase', definition, undefined, attempt) : attempt();
}

// A use case inside a safe one is safe too, so that the outcome names the member that threw.
const runInner: RunInner = (run, inner, feed) => runUseCase(inner, run.session, run, feed, run.safe);

/** resolve → coerce → pre-conditions → validate → steps → undo, or the held-back effects */
function* pipeline(run: Run, given: unknown): Work<Result> {
  let ending: Result | Thrown;
  try {
    run.begin('input', undefined);
    assemble(run);
    const refusal = yield* admit(run, given);
    ending =
      refusal ?? (run.session.mode === 'check' ? run.result('success', 'ok', undefined, 'nothing') : yield* steps(run));
  } catch (error) {
    ending = run.rescue(error);
  }

  if (run.children) yield* childrenOf(run);
  const remaining = conclude(run, ending);
  if (remaining) yield* remaining;
  if (ending instanceof Thrown) throw ending.error;
  return ending;
}

function steps(run: Run): Work<Result> {
  const { order, transaction } = run.definition;
  run.state = 'stepping';
  const work = orders[order](run, runInner);
  return transaction && !run.transaction?.open ? inTransaction(run, withChildren(run, work)) : work;
}

function* withChildren(run: Run, work: Work<Result>): Work<Result> {
  try {
    return yield* work;
  } finally {
    yield* childrenOf(run);
  }
}

/** A call started with `parent` must end before its parent commits or undoes, even if nobody awaited it. */
function* childrenOf({ children }: Run): Work<void> {
  while (children?.size) yield Promise.allSettled(children);
}
