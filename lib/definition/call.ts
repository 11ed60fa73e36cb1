import type { Class } from '../kind/types';
import type { InputOf } from './contract';

/** The third argument of every pre-condition, step, builder, validator and undo. `StepCall` has more of it. */
export interface Call<Transaction = unknown, Input = unknown> {
  /** The use case's input, converted and frozen. */
  readonly input: Input;
  /** The input, with every plain object that a step has given so far. */
  readonly data: Readonly<Record<string, unknown>>;
  /** Aborted by the caller, a timeout, a failed sibling or a lost transaction. An undo never has one. */
  readonly signal: AbortSignal | undefined;
  /** The driver's handle while a transaction is open, else `undefined`. */
  readonly transaction: Transaction;
  /** Holds an effect back until the outermost call has succeeded and committed, and otherwise drops it. */
  readonly afterCommit: (effect: () => unknown) => void;
}

/** All of the `call` that a member is given. In a test, `testCall()` from `casework/testing` builds one. */
export interface StepCall<Transaction = unknown, Input = unknown> extends Call<Transaction, Input> {
  /** An idempotency key for an outside service. It is the same in every attempt, until this step has been undone. */
  readonly key: string;
  /** Runs a clean-up once, however the use case ends: after its commit, or after its rollback and undos. */
  readonly defer: (cleanUp: () => unknown) => void;
  /** Holds back an effect, or a call of a use case, until the outermost call has succeeded and committed. */
  readonly afterCommit: {
    <U>(
      useCase: Class<U>,
      ...input: Record<never, never> extends InputOf<U> ? [input?: InputOf<U>] : [input: InputOf<U>]
    ): void;
    (effect: () => unknown): void;
  };
}
