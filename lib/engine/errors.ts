import type { Outcome } from '../outcome/types';

/** An undo threw, so something may be left half done. It is thrown even by a `safe` use case. */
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

/** The call succeeded and committed, but an effect held back by `afterCommit` threw. Nothing was undone. */
export class AfterCommitError extends AggregateError {
  override readonly name = 'AfterCommitError';
  /** What each failed effect threw, in the order they ran. */
  declare readonly errors: unknown[];

  constructor(
    useCase: string,
    errors: readonly unknown[],
    /** The success that the call would have given. */
    readonly outcome: Outcome,
  ) {
    super(
      errors,
      `${useCase} succeeded, but ${errors.length} of its afterCommit effects threw. See "errors" and "outcome".`,
    );
  }
}
