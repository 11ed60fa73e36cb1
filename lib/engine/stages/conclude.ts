import { DefinitionError } from '../../outcome/definition-error';
import { EndingImpl } from '../../outcome/ending';
import { OutcomeImpl, type Outcome, type Result } from '../../outcome/outcome';
import { exempt } from '../../secrets/marks';
import { noteThrown } from '../../secrets/thrown';
import { outside } from '../adapter';
import { AfterCommitError, fatalIn, UndoError } from '../errors';
import type { Task, Undo } from '../ledger';
import type { Run } from '../run';
import { after, afterTrying, inTurn, orThrow, Thrown, type Eventually } from '../wait';
import { verdictOf } from './undo';

/** Ends a use case: it waits for the calls that it started, and then pays what its ledger says is due. */
export function conclude(ended: Result | Thrown, run: Run): Eventually<Result> {
  const ending = ended instanceof Thrown ? rescue(run, ended.error) : ended;
  const children = run.ledger.childrenEnded();
  return children ? children.then(settle.bind(undefined, run, ending)) : settle(run, ending);
}

/** What becomes of a throw: a safe use case makes a failure of it, unless it is one that must go on. */
export function rescue(run: Run, error: unknown): Result | Thrown {
  noteThrown(error, run.execution.secrets);
  if (error instanceof EndingImpl) {
    const place = `${run.definition.name}.${run.member}`;
    return new Thrown(new DefinitionError(`${place} threw the ${error.status} '${error.type}'. Return it instead.`));
  }
  const fatal = fatalIn(error, run.signal);
  return fatal ?? (run.safe ? run.record('failure', 'exception', exempt({ exception: error })) : new Thrown(error));
}

function settle(run: Run, ending: Result | Thrown): Eventually<Result> {
  return ending instanceof Thrown || ending.status !== 'success' ? fail(run, ending) : succeed(run, ending);
}

function succeed(run: Run, result: Result): Eventually<Result> {
  const { execution, ledger } = run;
  if (execution.mode === 'check') ledger.dropEffects();
  const effects = ledger.succeed();
  const deferred = ledger.takeDeferred();
  if (effects.length + deferred.length > 0) return followUp(run, result, deferred, effects);
  ledger.close();
  return result;
}

/** deferred functions → effects */
function followUp(run: Run, result: Result, deferred: readonly Task[], effects: readonly Task[]): Eventually<Result> {
  const { definition, ledger } = run;
  const errors: unknown[] = [];
  const source = `an afterCommit effect of ${definition.name}`;
  const runEffects = (): Eventually<void> =>
    tryAll(run, effects, errors, (effect) => after(run.awaited(effect(), source), verdictOf, run));
  return after(after(runDeferred(run, deferred, errors), runEffects), () => {
    ledger.close();
    if (errors.length === 0) return result;
    if (ledger.outer === undefined) return failedAfterCommit(run, errors, result);
    // Nothing has been committed for good yet, so it is for the outer use case to tell of them, however it ends.
    for (const error of errors.reverse()) ledger.defer(() => orThrow(new Thrown(error)));
    return result;
  });
}

/** undos → deferred functions */
export function fail(run: Run, ending: Result | Thrown): Eventually<Result> {
  const { definition, execution, ledger } = run;
  const { name, transaction } = definition;
  const causeOf = (): unknown => (ending instanceof Thrown ? ending.error : new OutcomeImpl(ending, execution));
  const errors: unknown[] = [];
  const undone = tryAll(run, ledger.fail(name, Boolean(transaction), causeOf), errors, (undo: Undo) => undo.perform());
  return after(
    after(undone, () => runDeferred(run, ledger.takeDeferred(), errors)),
    () => {
      if (errors.length === 0) return orThrow(ending);
      const cause = causeOf();
      const inner = cause instanceof UndoError ? cause : { errors: [], cause };
      throw noted(run, new UndoError(name, [...inner.errors, ...errors], inner.cause));
    },
  );
}

/** One of them may defer another. */
function runDeferred(run: Run, tasks: readonly Task[], errors: unknown[]): Eventually<void> {
  if (tasks.length === 0) return;
  const tried = tryAll(run, tasks, errors, (task) => after(task(), verdictOf, run));
  return after(tried, () => runDeferred(run, run.ledger.takeDeferred(), errors));
}

/** Tries each in turn, and keeps the errors of those that throw or do not succeed. */
function tryAll<T>(
  run: Run,
  tasks: readonly T[],
  errors: unknown[],
  perform: (task: T) => Eventually<Result>,
): Eventually<void> {
  if (tasks.length === 0) return;
  const succeeds = (task: T): Eventually<unknown> =>
    after(perform(task), (result) => void new OutcomeImpl(result, run.execution).unwrap());
  const keep = (ended: unknown): undefined => void (ended instanceof Thrown && errors.push(ended.error));
  const work = (): Eventually<undefined> => inTurn(tasks, run, (_, task) => afterTrying(succeeds, keep, task), keep);
  // The undos of a savepoint belong to the transaction around it. All else starts outside any.
  return run.ledger.transaction ? work() : outside(run.execution.runtime.settings.adapter, work, undefined);
}

/** The call has succeeded and committed, and then something has failed. */
export function failedAfterCommit(run: Run, errors: readonly unknown[], result: Result): Eventually<Result> {
  const { definition, execution } = run;
  const outcome = new OutcomeImpl(result, execution) as unknown as Outcome;
  const error = noted(run, new AfterCommitError(definition.type, errors, outcome));
  const { onEffectError } = execution.runtime.settings;
  if (onEffectError === undefined) throw error;
  return afterTrying(
    () => run.awaited(onEffectError(error), "the engine's onEffectError"),
    (handled) => {
      if (!(handled instanceof Thrown)) return result;
      // A bare error would say that the call had not committed, and so have it tried again.
      const all = new Set([...errors, handled.error]);
      throw handled.error === error ? error : noted(run, new AfterCommitError(definition.type, [...all], outcome));
    },
  );
}

function noted<E extends AggregateError>({ execution }: Run, error: E): E {
  for (const each of [error, ...error.errors]) noteThrown(each, execution.secrets);
  return error;
}
