import type { Piping } from '../conversion/pipe/piping';
import type { Reading } from '../conversion/reading';
import type { Collaborator, Definition } from '../definition/definition';
import { isThenable, type Dictionary } from '../kind/guards';
import type { Flavour, Status } from '../outcome/ending';
import type { Result } from '../outcome/outcome';
import { warn, type Warning } from '../outcome/warning';
import type { Methods } from './container';
import { Feed, type Data } from './data';
import type { Execution, Parent } from './execution';
import type { Place } from './keys';
import { Ledger } from './ledger';
import type { Eventually } from './wait';

/** What keeps bad values from the pre-conditions. */
export interface Guard {
  /** The input, as the pre-conditions are handed it. */
  readonly input: unknown;
  readonly tripped: boolean;
  /** The answer of a pre-condition, unless the callback that was to give it has been interrupted. */
  awaited(answer: Promise<unknown>): Promise<unknown>;
  /** Ends the interruptions. Gives a stand-in for the guarded object, with its bad values, for the custom rules. */
  lift(): Dictionary | undefined;
}

/** Holds a signal. One that makes it only when it is read says meanwhile that it is not `aborted`. */
export interface Aborter {
  readonly signal: AbortSignal | undefined;
  readonly aborted?: boolean;
}

/** One use case at work. Each field is written by the one stage that its comment names. */
export class Run implements Parent {
  readonly ledger: Ledger;
  /** The caller's, until a pre-condition grants. */
  context: unknown;
  /** Where the signal comes from. */
  aborter: Aborter;

  /** By `resolve`. A flow has neither. */
  instance!: Dictionary;
  collaborators!: Methods[];

  /** By `coerce`. The reading holds what is wrong with the input. */
  input: unknown;
  data!: Data;
  reading: Reading | undefined;
  piping: Piping | undefined;

  /** By `guard`, when pre-conditions are to run on input that has faults. */
  guard: Guard | undefined;

  /** By `begin`: the member at work and what it received, for the transition of whatever ends it. */
  member = 'input';
  received: unknown;

  /** By `steps`: the result of the last step that returned something. */
  last: Result | undefined;

  /** By `retry`. */
  attempt = 1;

  constructor(
    readonly definition: Definition,
    readonly execution: Execution,
    /** The run that this one is a step of, or was started from. */
    readonly outer: Parent | undefined,
    /** The caller's input, or a Feed. */
    readonly given: unknown,
    readonly safe: boolean,
    readonly place: Place | undefined,
  ) {
    const from = outer?.execution === execution ? outer : execution;
    this.context = from.context;
    this.aborter = from instanceof Run ? from.aborter : from;
    this.ledger = new Ledger(outer?.ledger);
  }

  get signal(): AbortSignal | undefined {
    return this.aborter.signal;
  }

  get joinable(): Parent | undefined {
    const { state } = this.ledger;
    return state === 'succeeded' ? this.outer?.joinable : state === 'over' ? undefined : this;
  }

  /** The same use case from its start, for one more attempt. */
  again(outer = this.outer): Run {
    const run = new Run(this.definition, this.execution, outer, this.given, this.safe, this.place);
    run.attempt = this.attempt;
    return run;
  }

  /** The run as one of its steps is to see it. */
  with(changes: Partial<Run>): Run {
    return Object.assign(this.again(), this, changes);
  }

  /** The changes that give a step a ledger of its own, inside this run's. */
  newLedger(): Partial<Run> {
    return { outer: this, ledger: new Ledger(this.ledger) };
  }

  /** The data that a part adds to: the run's own for a step, and the outer use case's for a whole use case. */
  dataOf(kind: string): Data | undefined {
    return kind === 'step' ? this.data : kind === 'useCase' && Feed.is(this.given) ? this.given.data : undefined;
  }

  /** No member begins after an abort, or in a transaction that is gone. */
  begin(member: string, received: unknown): void {
    if (this.aborter.aborted !== false) this.signal?.throwIfAborted();
    const abandoned = this.ledger.transaction?.abandoned;
    if (abandoned) throw abandoned.error;
    this.at(member, received);
  }

  at(member: string, received: unknown): void {
    this.member = member;
    this.received = received;
  }

  collaborator({ slot }: Collaborator): Methods {
    return this.collaborators[slot] as Methods;
  }

  /** What a user's function returned; as a native promise, if it is a thenable. */
  awaited(value: unknown, source: string): Eventually<unknown> {
    return isThenable(value) ? this.execution.wait(value, source) : value;
  }

  /** Ends the member at work, as a transition. */
  record(status: Status, type: string, value: unknown, says: Flavour = 'plain'): Result {
    const { execution, member, received: input } = this;
    const data = execution.outermost;
    const useCase = this.definition.type;
    const note = { status, type, value, says, useCase, member, input, data, layers: data?.layers.length ?? 0 };
    execution.note(note);
    return note;
  }

  /** A result that is no transition of its own. */
  result(status: Status, type: string, value: unknown, says: Flavour = 'plain'): Result {
    return { status, type, value, says, useCase: this.definition.type, member: this.member };
  }

  warn(warning: Warning): void {
    warn(this.definition.type, warning, this.execution.runtime.settings.strict);
  }
}
