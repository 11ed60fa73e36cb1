import type { Definition } from '../definition/definition';
import { StepEnding } from '../outcome/ending';
import { Settled, type Result } from '../outcome/outcome';
import { noteThrown } from '../outcome/secrets';
import type { Outcome } from '../outcome/outcome';
import { AfterCommitError, UndoError } from './errors';
import { around } from './middleware';
import { MemberCall, type Run, type Session, type Undo } from './run';
import { after, drive, release, settled, Thrown, type Eventually, type Work } from './work';

/** Settles what a use case leaves behind, its completed steps and held-back effects, and then lets it end. */
export function conclude(run: Run, ending: Result | Thrown): Eventually<Result> {
  const remaining = ending instanceof Thrown || ending.status !== 'success' ? fail(run, ending) : succeed(run, ending);
  return remaining ? after(drive(remaining), () => release(ending)) : release(ending);
}

function succeed(run: Run, result: Result): Work<void> | undefined {
  if (run.session.mode === 'check') run.effects = undefined;
  run.state = run.outer || run.effects ? 'succeeded' : 'over';
  return run.outer ? handOver(run, run.outer) : run.effects && runEffects(run, run.effects, result);
}

function fail(run: Run, ending: Result | Thrown): Work<void> | undefined {
  const { outer, definition, session } = run;
  const mayHaveWritten = run.state === 'stepping' || (definition.transaction && session.mode !== 'check');
  run.state = 'failed';
  run.effects = undefined;
  if (!outer?.transaction?.open) return run.undos && undoAll(run, run.undos, ending);
  // Its writes cannot be taken out of the outer transaction, and undo comes after the rollback.
  if (mayHaveWritten) outer.transaction.spoiled ??= { name: definition.name, cause: causeOf(run, ending) };
  return handOver(run, outer);
}

function handOver({ undos, effects }: Run, outer: Run): undefined {
  undos?.forEach((undo) => (outer.undos ??= []).push(undo));
  effects?.forEach((effect) => outer.hold(effect));
  return undefined;
}

function causeOf({ session }: Run, ending: Result | Thrown): unknown {
  return ending instanceof Thrown ? ending.error : new Settled(ending, session);
}

function* undoAll(run: Run, undos: readonly Undo[], ending: Result | Thrown): Work<void> {
  const errors: unknown[] = [];
  for (const undo of undos.toReversed()) {
    const { session, definition } = undo.run;
    try {
      const undoing = session.settings.middleware
        ? around(session, 'undo', definition, undo.member, () => undoOne(undo))
        : undoOne(undo);
      new Settled(yield* settled(undoing), session).unwrap();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length === 0) return;
  const cause = causeOf(run, ending);
  const { name } = run.definition;
  const error =
    cause instanceof UndoError
      ? new UndoError(name, [...cause.errors, ...errors], cause.cause)
      : new UndoError(name, errors, cause);
  for (const each of [error, ...errors]) noteThrown(each, run.session.secrets);
  throw error;
}

function undoOne({ run, member, target, method, value }: Undo): Eventually<Result> {
  const returned = run.invoke(target, method, value, new MemberCall(run, true));
  return after(run.awaited(returned, `the undo of ${run.definition.name}.${member}`), (answer) => ({
    ...resultOf(run, answer),
    member,
  }));
}

/** An undo or an effect may say that it failed by an ending, as a step does. */
function resultOf(run: Run, returned: unknown): Result {
  if (returned instanceof Settled) return Settled.open(returned).result;
  return returned instanceof StepEnding
    ? run.result(returned.status, returned.type, returned.value)
    : run.result('success', 'ok', undefined);
}

function* runEffects(run: Run, effects: readonly (() => unknown)[], result: Result): Work<void> {
  const { definition, session } = run;
  const errors: unknown[] = [];
  for (const effect of effects) {
    try {
      const returned = yield* settled(run.awaited(effect(), `an afterCommit effect of ${definition.name}`));
      new Settled(resultOf(run, returned), session).unwrap();
    } catch (error) {
      errors.push(error);
    }
  }
  run.state = 'over';
  if (errors.length > 0) throw afterCommitError(definition, session, errors, result);
}

export function afterCommitError(
  { type }: Definition,
  session: Session,
  errors: unknown[],
  result: Result,
): AfterCommitError {
  const error = new AfterCommitError(type, errors, new Settled(result, session) as unknown as Outcome);
  for (const each of [error, ...errors]) noteThrown(each, session.secrets);
  return error;
}
