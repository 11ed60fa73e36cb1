import type { Class } from '../kind/types';
import type { Ending, Status } from './ending';
import type { Hooks } from './hooks';
import type { KeyOf, Match, Matched, PendingMatch, Unmatched } from './match';

declare const given: unique symbol;

/** One thing that happened in a call. Secrets are masked. */
export interface Transition {
  /** The class that the member belongs to. */
  readonly useCase: Class;
  /** The step or pre-condition; `'input'` when the input was invalid. */
  readonly member: string;
  /** What the member received. */
  readonly input: unknown;
  /** The status that the member ended with. */
  readonly status: Status;
  /** The type that the member ended with. */
  readonly type: string;
  /** The value that the member ended with. */
  readonly value: unknown;
  /** The keys of the outermost `data` before the member ran. */
  readonly available: readonly string[];
}

/** What every outcome has beside its `status`, `type` and `value`. */
export interface OutcomeMembers<Context = unknown> extends Hooks {
  /** Types only: the context of the call, which `andThen` hands on. */
  readonly [given]?: Context;
  /** The class that ended the call; the innermost, when use cases are composed. */
  readonly useCase: Class;
  /** The member that ended the call; `'input'` when the input was invalid. */
  readonly member: string;
  /** The steps that ran, and the pre-condition or validation that ended the call. */
  readonly transitions: readonly Transition[];
  /** The names of the call's secret attributes, for code that writes the value out in a form of its own. */
  readonly secretNames: readonly string[];

  /** Narrows to the successes. */
  isSuccess(): this is { readonly status: 'success' };
  /** Narrows to the failures, `validationFailed` among them. */
  isFailure(): this is { readonly status: 'failure' };
  /** Narrows to the failed pre-conditions. */
  isPreConditionFailed(): this is { readonly status: 'preConditionFailed' };
  /** The value of a success. Any other ending throws an `OutcomeError`. */
  unwrap<O extends Ending>(this: O): Matched<O, 'success'>['value'];
  /** Handles a type or a status, or any of a list. End the chain with `otherwise` or `exhaustive`. */
  when<O extends Ending, K extends KeyOf<O>, R>(
    this: O,
    key: K | readonly K[],
    handle: (value: Matched<O, K>['value'], outcome: Matched<O, K>) => R,
  ): Match<Unmatched<O, K>, R>;
  /** The ending as JSON, with no secret and no stack, and with a BigInt as text. */
  toJSON(): { status: Status; type: string; value: unknown };
}

/** A call under way. Await it for its outcome, or chain on it and await once. */
export interface PendingOutcome<E extends Ending = Ending, Context = unknown>
  extends Promise<E & OutcomeMembers<Context>>, Hooks {
  /** The value of a success. Any other ending rejects with an `OutcomeError`. */
  unwrap<O extends Ending>(this: Promise<O>): Promise<Matched<O, 'success'>['value']>;
  /** Handles a type or a status, or any of a list. End the chain with `otherwise` or `exhaustive`. */
  when<O extends Ending, K extends KeyOf<O>, R>(
    this: Promise<O>,
    key: K | readonly K[],
    handle: (value: Matched<O, K>['value'], outcome: Matched<O, K>) => R,
  ): PendingMatch<Unmatched<O, K>, Awaited<R>>;
}
