import { isError, isObject } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { EndingImpl } from '../outcome/ending';
import { exceptionOf } from '../outcome/match';
import type { Outcome, Result } from '../outcome/outcome';
import { OutputError } from '../output/output-error';
import { Thrown } from './wait';

/** An undo or a deferred function threw, so something may be left half done. It is thrown even by a `safe` use case. */
export class UndoError extends AggregateError {
  override readonly name = 'UndoError';
  /** What each failed undo threw, in the order they ran. */
  declare readonly errors: unknown[];
  /** What started the undoing: the outcome of a failure, or what was thrown. */
  declare readonly cause: unknown;

  constructor(useCase: string, errors: readonly unknown[], cause: unknown) {
    super(
      errors,
      `${useCase} did not succeed, and ${errors.length} of its steps could not be undone. See "errors" and "cause".`,
      { cause },
    );
  }
}

/** The call succeeded and committed, but an `afterCommit` effect or a middleware then failed. Nothing was undone. */
export class AfterCommitError extends AggregateError {
  override readonly name = 'AfterCommitError';
  /** What each failed effect threw, in the order they ran. */
  declare readonly errors: unknown[];

  constructor(
    /** The use case that was called. */
    readonly useCase: Class,
    errors: readonly unknown[],
    /** The success that the call would have given. */
    readonly outcome: Outcome,
  ) {
    super(errors, `${useCase.name} succeeded, but what was to follow did not. See "errors" and "outcome".`);
  }
}

/** A step threw, and then so did the rollback. */
export class RollbackError extends AggregateError {
  override readonly name = 'RollbackError';
  /** What the step threw, and what the driver threw. */
  declare readonly errors: unknown[];
}

/** An attempt threw after its `timeout` had passed. `cause` is what it threw. */
export class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

/** What was thrown, whether or not `safe` has made a failure of it. */
export function exceptionIn(ended: Result | Thrown): Thrown | undefined {
  return ended instanceof Thrown ? ended : ended.type === 'exception' ? new Thrown(exceptionOf(ended)) : undefined;
}

const finals = new WeakSet<object>();

/** For the error of a commit whose fate is unknown. */
export function markFinal(error: unknown): void {
  if (isObject(error)) finals.add(error);
}

/** Whether another attempt could not help, or could do the work twice. */
export function isFinal(error: unknown): boolean {
  if (fatalIn(error, undefined) || error instanceof EndingImpl) return true;
  // `unwrap()`, or the step itself, may have wrapped the error of work that stands.
  const causes = new Set([error]);
  for (const each of causes) {
    if (each instanceof RollbackError || each instanceof AfterCommitError || finals.has(each as object)) return true;
    if (isError(each)) causes.add(each.cause);
  }
  return false;
}

/** What must be thrown on, whatever a use case would make of other errors. */
export function fatalIn(error: unknown, signal: AbortSignal | undefined): Thrown | undefined {
  const isAbort = signal?.aborted && (error === signal.reason || (isObject(error) && error.name === 'AbortError'));
  if (isAbort) return new Thrown(signal.reason);
  const isFatal =
    error instanceof DefinitionError ||
    error instanceof OutputError ||
    error instanceof UndoError ||
    (error instanceof RollbackError && fatalIn(error.errors[0], signal));
  return isFatal ? new Thrown(error) : undefined;
}
