import { Settled, type Result } from '../outcome/outcome';
import type { Outcome } from '../outcome/types';
import { AfterCommitError, UndoError } from './errors';
import { around } from './middleware';
import { MemberCall, type Run, type Undo } from './run';
import { Thrown, type Work } from './work';

/**
 * Settles what a use case leaves behind: its completed steps and its held-back effects.
 * Gives work to do only when there is some, as for most calls there is none.
 */
export function conclude(run: Run, ending: Result | Thrown): Work<void> | undefined {
  const { outer, definition, session } = run;
  const hadBegun = run.state === 'stepping';

  if (!(ending instanceof Thrown) && ending.status === 'success') {
    run.state = 'succeeded';
    if (session.mode === 'check') run.effects = undefined;
    if (outer) return handOver(run, outer);
    if (run.effects) return runEffects(run, run.effects, ending);
    run.state = 'over';
    return undefined;
  }

  run.state = 'failed';
  run.effects = undefined;
  if (!outer?.transaction?.open) return run.undos && undoAll(run, run.undos, ending);
  // Its writes cannot be taken out of the outer transaction, and undo comes after the rollback.
  if (hadBegun || (definition.transaction && session.mode !== 'check'))
    outer.transaction.spoiled ??= { name: definition.name, cause: causeOf(run, ending) };
  return handOver(run, outer);
}

function handOver({ undos, effects }: Run, outer: Run): undefined {
  for (const undo of undos ?? []) (outer.undos ??= []).push(undo);
  for (const effect of effects ?? []) outer.hold(effect);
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
      yield* session.settings.middleware
        ? around(session, 'undo', definition, undo.member, () => undoOne(undo))
        : undoOne(undo);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length === 0) return;
  const cause = causeOf(run, ending);
  const { name } = run.definition;
  throw cause instanceof UndoError
    ? new UndoError(name, [...cause.errors, ...errors], cause.cause)
    : new UndoError(name, errors, cause);
}

function* undoOne({ run, member, target, method, value }: Undo): Work<Result> {
  const returned = yield* run.awaited(
    run.invoke(target, method, value, new MemberCall(run, true)),
    `the undo of ${run.definition.name}.${member}`,
  );
  // An undo that hands back a failed outcome has not undone anything.
  if (returned instanceof Settled) returned.unwrap();
  return { ...run.result('success', 'ok', undefined), member };
}

function* runEffects(run: Run, effects: readonly (() => unknown)[], result: Result): Work<void> {
  const { definition, session } = run;
  const errors: unknown[] = [];
  for (const effect of effects) {
    try {
      yield* run.awaited(effect(), `an afterCommit effect of ${definition.name}`);
    } catch (error) {
      errors.push(error);
    }
  }
  run.state = 'over';
  if (errors.length > 0)
    throw new AfterCommitError(definition.name, errors, new Settled(result, session) as unknown as Outcome);
}
