import { DefinitionError } from '../../outcome/definition-error';
import { EndingImpl } from '../../outcome/ending';
import { OutcomeImpl, type Outcome, type Result } from '../../outcome/outcome';
import { exempt } from '../../secrets/marks';
import { noteThrown } from '../../secrets/thrown';
import { AfterCommitError, fatalIn, UndoError } from '../errors';
import type { Run } from '../run';
import { after, afterTrying, inTurn, orThrow, Thrown, type Eventually } from '../wait';
import { verdictOf } from './undo';

/** Ends a use case: it waits for the calls that it started, and then pays what its ledger says is due. */
export function conclude(ended: Result | Thrown, run: Run): Eventually<Result> {
  const ending = ended instanceof Thrown ? rescue(run, ended.error) : ended;
  const children = run.ledger.childrenEnded();
  return children ? children.then(() => settle(run, ending)) : settle(run, ending);
}

/** What becomes of a throw: a safe use case makes a failure of it, unless it is one that must go on. */
function rescue(run: Run, error: unknown): Result | Thrown {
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
  const { definition, execution, ledger } = run;
  if (execution.mode === 'check') ledger.dropEffects();
  const effects = ledger.succeed();
  if (effects.length === 0) return result;
  const source = `an afterCommit effect of ${definition.name}`;
  const tried = tryAll(run, effects, (effect) => after(run.awaited(effect(), source), verdictOf, run));
  return after(tried, (errors) => {
    ledger.close();
    if (errors.length > 0) throw afterCommitError(run, errors, result);
    return result;
  });
}

function fail(run: Run, ending: Result | Thrown): Eventually<Result> {
  const { definition, execution, ledger } = run;
  const { name, transaction } = definition;
  const causeOf = (): unknown => (ending instanceof Thrown ? ending.error : new OutcomeImpl(ending, execution));
  const undos = ledger.fail(name, Boolean(transaction), causeOf);
  return after(
    tryAll(run, undos, (undo) => undo.perform()),
    (errors) => {
      if (errors.length === 0) return orThrow(ending);
      const cause = causeOf();
      const inner = cause instanceof UndoError ? cause : { errors: [], cause };
      throw noted(run, new UndoError(name, [...inner.errors, ...errors], inner.cause));
    },
  );
}

/** Tries each task in turn, and gives the errors of those that threw or did not succeed. */
function tryAll<T>(run: Run, tasks: readonly T[], perform: (task: T) => Eventually<Result>): Eventually<unknown[]> {
  const errors: unknown[] = [];
  const succeeds = (task: T): Eventually<unknown> =>
    after(perform(task), (result) => void new OutcomeImpl(result, run.execution).unwrap());
  const keep = (ended: unknown): undefined => void (ended instanceof Thrown && errors.push(ended.error));
  const tried = inTurn(tasks, run, (_, task) => afterTrying(succeeds, keep, task), keep);
  return after(tried, () => errors);
}

export function afterCommitError(run: Run, errors: readonly unknown[], result: Result): AfterCommitError {
  const outcome = new OutcomeImpl(result, run.execution) as unknown as Outcome;
  return noted(run, new AfterCommitError(run.definition.type, errors, outcome));
}

function noted<E extends AggregateError>({ execution }: Run, error: E): E {
  for (const each of [error, ...error.errors]) noteThrown(each, execution.secrets);
  return error;
}
