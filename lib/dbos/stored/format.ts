// What stands in PostgreSQL. Runs outlive a deployment, so any change to it needs a new version, and the old one must
// still open. The keys of records and the ids of undos are part of it.
import type { Status } from '../../index';
import type { Order } from '../../internal';
import type { Packed } from '../../travel/packed';

export const VERSION = 1;

/** JSON; or, with an `encryptionKey`, that JSON encrypted. */
export type Sealed = string;

/** The argument of a run's workflow. */
export interface StoredRun {
  readonly casework: number;
  readonly flow: string;
  /** Random. The run's keys and its commits go by it, so an id that is used after a removal starts afresh. */
  readonly root: string;
  /** A `Start`. */
  readonly start: Sealed;
}

export interface Start {
  readonly outline: Outline;
  /** As it was given. */
  readonly input: Packed;
  readonly context: Packed;
  /** What the flow's own `input` option made of the input, or how it refused it. */
  readonly admitted?: Packed;
  readonly refused?: StoredEnding;
  /** The caller's trace, as W3C Trace Context headers. */
  readonly trace?: Readonly<Record<string, string>>;
}

/** A member as it was when the run started. Only a flow that is followed into has `order` and `members`. */
export interface Outline {
  readonly name: string;
  /** Those of `[UseCase, values]`; `true` if they could not be stored. */
  readonly values?: Packed | true;
  readonly order?: Order;
  readonly members?: readonly Outline[];
  /** Whether the flow has a predicate or an option, which only the code can give again. */
  readonly coded?: true;
  readonly pause?: number;
}

export type StoredEnding = StoredResult | StoredThrow;

export interface StoredResult {
  readonly status: Status;
  readonly type: string;
  readonly says: 'plain' | 'nothing' | 'finish';
  readonly useCase: string;
  readonly member: string;
  /** Holds `value`, and `shaped` if that was read through an output. */
  readonly values: Packed;
  /** The value of `all`. */
  readonly outcomes?: readonly StoredResult[];
  readonly exception?: StoredError;
  /** What a `validationFailed` was about. */
  readonly subject?: Packed;
}

export interface StoredThrow {
  readonly thrown: StoredError;
  readonly member?: string;
  /** Whether it is the reason of an abort. */
  readonly aborted?: true;
}

export interface StoredError {
  readonly name: string;
  readonly message: string;
  /** Its own properties, as far as they can be stored. */
  readonly fields?: Readonly<Record<string, Packed>>;
  readonly cause?: StoredError;
  readonly errors?: readonly StoredError[];
  /** The outcome that it carries, or is. */
  readonly outcome?: StoredResult;
  /** What was thrown, if that was no error. */
  readonly value?: Packed;
  /** Whether `retry` leaves it alone. */
  readonly final?: true;
}

export interface StoredUndo {
  /** The step's idempotency key, without its method. */
  readonly id: string;
  /** The key of the unit that owes it. */
  readonly unit: string;
  readonly useCase: string;
  readonly step: string;
  /** Where its use case stands in the run, outermost first. */
  readonly place: readonly string[];
  /** Holds `value`, `this`, `grants`, `context`, `input` and `data`. */
  readonly sees: Packed;
}

export interface StoredEffect {
  readonly useCase: string;
  /** Holds `input`. */
  readonly call: Packed;
}

/** All that is left of a unit. For one with a transaction, it is also the row that is written inside that. */
export interface StoredUnit {
  /** How many records there were before it. */
  readonly after: number;
  readonly ending: StoredEnding;
  /** Holds `data`, the objects that it added. */
  readonly added?: Packed;
  /** The keys of the context that it changed. */
  readonly context?: Readonly<Record<string, Packed>>;
  readonly undos?: readonly StoredUndo[];
  readonly effects?: readonly StoredEffect[];
  /** What was thrown after its success, as by a deferred function. */
  readonly errors?: readonly StoredError[];
  /** The id of the message that ended a wait. */
  readonly message?: string;
}

/** A record is a step of the workflow, whose name is its kind, a space and its key. */
export interface Records {
  /** A process has taken the run up again. */
  pass: object;
  /** What a nested flow's `input` option made of the data. */
  admitted: { readonly admitted: Packed };
  /** What the predicate of an `onlyIf`, or the `on` of a flow's `retry`, has said. */
  answer: { readonly answer: boolean };
  waiting: { readonly member: string; readonly event?: string; readonly until: number | null };
  /** A step has completed, in a unit that has not yet. */
  owed: StoredUndo;
  ended: StoredUnit;
  /** Comes before the undos that `order` lists. `undos` has those whose fields may have changed since. */
  failed: { readonly ending: StoredEnding; readonly order: readonly string[]; readonly undos: readonly StoredUndo[] };
  /** An undo has begun in a unit that may still succeed. */
  undoing: object;
  undone: { readonly error?: StoredError };
  /** Comes before the first effect. */
  succeeded: object;
  stuck: { readonly reason: string };
}

/** What is sent to a run. One with no `event` cancels it. */
export interface Message {
  readonly id: string;
  readonly at: number;
  readonly event?: string;
  /** Holds `event`, converted. */
  readonly values?: Packed;
}
