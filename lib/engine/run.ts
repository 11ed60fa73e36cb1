import type { Collaborator, Definition, MemberFunction } from '../definition/definition';
import type { Call } from '../definition/options';
import { isObject, isThenable, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { StepEnding, type Flavour, type Status } from '../outcome/ending';
import type { Origin, Result } from '../outcome/outcome';
import type { Secrets } from '../outcome/secrets';
import type { RuleHost } from '../validation/apply';
import { frozenSnapshot, type Data, type Feed } from './data';
import { RollbackError, UndoError } from './errors';
import type { Entry } from './journal';
import type { Container, Settings } from './options';
import type { Guard } from './guard';
import { Thrown, type Eventually } from './work';

/** One call of `execute`, which all the use cases inside it share. */
export interface Session extends Origin, RuleHost {
  readonly settings: Settings;
  readonly container: Container;
  readonly context: unknown;
  readonly signal: AbortSignal | undefined;
  readonly mode: 'async' | 'sync' | 'check';

  secrets: Secrets;
  /** The data of the call's own use case. */
  data: Data | undefined;
  /** The data that transitions speak of. */
  readonly outermost: Data | undefined;
  /** Keeps a member's ending for `transitions`. */
  note(entry: Entry): void;
  /** A call inside `parent` that has data and transitions of its own. */
  branch(parent: Run): Session & { readonly data: Data };
  perform(definition: Definition, given: unknown, safe: boolean): Eventually<Result>;
  /** Runs a use case as a step of `outer`, within this call. */
  include(outer: Run, definition: Definition, feed: Feed): Eventually<Result>;
  runnerOf(useCase: Class): object;
}

export interface Transaction {
  readonly handle: unknown;
  /** The use case that began it. */
  readonly owner: string;
  open: boolean;
  /** A use case that failed inside it, whose writes must not be committed. */
  spoiled?: { readonly name: string; readonly cause: unknown };
  /** Why the driver gave it up while the steps were still at work. No further member may start. */
  abandoned?: Thrown;
}

export type Methods = Record<string, MemberFunction>;

/** A completed step, and how to take it back. */
export interface Undo {
  readonly run: Run;
  readonly member: string;
  readonly target: Methods;
  readonly method: string;
  readonly value: unknown;
}

/** One use case, running. */
export class Run {
  state: 'admitting' | 'stepping' | 'succeeded' | 'failed' | 'over' = 'admitting';
  instance!: Dictionary;
  collaborators!: Methods[];
  input: unknown;
  data!: Data;
  /** There is one when pre-conditions run on input that has faults. */
  guard: Guard | undefined;
  transaction: Transaction | undefined;
  readonly call: Call = new MemberCall(this, false);

  /** The member at work and what it received, for the transition of whatever ends it. */
  member = 'input';
  received: unknown;

  /** The last step that returned something. */
  last: Result | undefined;

  undos: Undo[] | undefined;
  effects: (() => unknown)[] | undefined;
  /** The calls that its members started by hand, with `parent`, and that have not ended. */
  children: Set<Promise<unknown>> | undefined;

  constructor(
    readonly definition: Definition,
    readonly session: Session,
    /** The use case that this one is part of. */
    readonly outer: Run | undefined,
    /** The caller's input, or a Feed. */
    readonly given: unknown,
    readonly safe: boolean,
  ) {
    this.transaction = outer?.transaction;
  }

  /** The use case that a call started from this one joins: itself, or the outer one that has taken over from it. */
  get joinable(): Run | undefined {
    if (this.state === 'admitting' || this.state === 'stepping') return this;
    return this.state === 'succeeded' ? this.outer?.joinable : undefined;
  }

  begin(member: string, received: unknown): void {
    this.session.signal?.throwIfAborted();
    if (this.transaction?.abandoned) throw this.transaction.abandoned.error;
    this.member = member;
    this.received = received;
  }

  collaborator({ slot }: Collaborator): Methods {
    return this.collaborators[slot] as Methods;
  }

  invoke(target: Dictionary, method: string, value: unknown, call = this.call): unknown {
    return (target[method] as MemberFunction)(value, this.session.context, call);
  }

  /** What a user's function returned; as a native promise, if it is a thenable. */
  awaited(value: unknown, source: string): Eventually<unknown> {
    return isThenable(value) ? this.session.wait(value, source) : value;
  }

  /** Ends the member at work, as a transition. */
  record(status: Status, type: string, value: unknown, flavour: Flavour = 'plain'): Result {
    const { session, member, received: input } = this;
    const data = session.outermost;
    const entry = {
      status,
      type,
      value,
      flavour,
      useCase: this.definition.type,
      member,
      input,
      data,
      layers: data?.layers.length ?? 0,
    };
    session.note(entry);
    return entry;
  }

  /** An ending that is no transition of its own. */
  result(status: Status, type: string, value: unknown, flavour: Flavour = 'plain'): Result {
    return { status, type, value, flavour, useCase: this.definition.type, member: this.member };
  }

  /** What must be thrown on, whatever the use case would make of other errors. */
  fatal(error: unknown): Thrown | undefined {
    const { signal } = this.session;
    const isAbort = signal?.aborted && (error === signal.reason || (isObject(error) && error.name === 'AbortError'));
    if (isAbort) return new Thrown(signal.reason);
    const isFatal =
      error instanceof DefinitionError ||
      error instanceof UndoError ||
      (error instanceof RollbackError && this.fatal(error.errors[0]));
    return isFatal ? new Thrown(error) : undefined;
  }

  rescue(error: unknown): Result | Thrown {
    if (error instanceof StepEnding) {
      return new Thrown(
        new DefinitionError(
          `${this.definition.name}.${this.member} threw the ${error.status} '${error.type}'. Return it instead.`,
        ),
      );
    }
    return (
      this.fatal(error) ?? (this.safe ? this.record('failure', 'exception', { exception: error }) : new Thrown(error))
    );
  }

  hold(effect: () => unknown): void {
    if (typeof effect !== 'function')
      throw new DefinitionError(
        `${this.definition.name}.${this.member}: afterCommit takes a function. Write afterCommit(() => …).`,
      );
    if (this.state === 'over')
      throw new DefinitionError(
        `${this.definition.name}: afterCommit was called after the call had ended. Await the work that calls it.`,
      );
    if (this.state === 'succeeded' && this.outer) this.outer.hold(effect);
    else if (this.state !== 'failed') (this.effects ??= []).push(effect);
  }
}

/** The `call` that members receive: a read-only view of their run. */
export class MemberCall implements Call {
  readonly #run: Run;
  readonly #undoing: boolean;

  constructor(run: Run, undoing: boolean) {
    this.#run = run;
    this.#undoing = undoing;
  }

  static open(call: unknown): { run: Run; undoing: boolean } {
    if (isObject(call) && #run in call) return { run: call.#run, undoing: call.#undoing };
    throw new DefinitionError('"parent" must be the third argument of a step, as the engine passed it.');
  }

  get input(): unknown {
    return this.#run.input;
  }

  get data(): Dictionary {
    const { guard, input, data, session } = this.#run;
    return guard ? (input as Dictionary) : frozenSnapshot(data, session.secrets);
  }

  get signal(): AbortSignal | undefined {
    return this.#undoing ? undefined : this.#run.session.signal;
  }

  get transaction(): unknown {
    const { transaction } = this.#run;
    return transaction?.open ? transaction.handle : undefined;
  }

  get afterCommit(): Call['afterCommit'] {
    return (effect) => this.#run.hold(effect);
  }
}
