import type { Definition } from '../definition/definition';
import { abandon } from '../kind/abandon';
import { append } from '../kind/append';
import { Empty } from '../kind/empty';
import { isPlainObject } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { OutcomeImpl, type Origin, type Result } from '../outcome/outcome';
import { PendingImpl } from '../outcome/pending';
import type { Transition } from '../outcome/types';
import { warn, type Warning } from '../outcome/warning';
import { Secrets } from '../secrets/secrets';
import type { RuleHost } from '../validation/custom-rules';
import { build } from './container';
import { Feed, type Data } from './data';
import { newKeyStore, type KeyStore, type Place } from './keys';
import type { Ledger } from './ledger';
import type { Container, Settings } from './options';
import { transitionsOf, type Note } from './transitions';
import { type Eventually } from './wait';

export type Mode = 'async' | 'sync' | 'check';

/** The engine that an execution runs on. */
export interface Runtime {
  readonly settings: Settings;
  readonly base?: Runtime | undefined;
  run(execution: Execution, useCase: unknown, given: unknown): Eventually<OutcomeImpl>;
  /** Throws what would keep that execution from starting. */
  planFor(execution: Execution, useCase: unknown): unknown;
  runnerOf(useCase: Class, container?: Container): object;
}

/** A run, as the use cases inside it see it. */
export interface Parent {
  readonly execution: Execution;
  readonly ledger: Ledger;
  readonly context: unknown;
  readonly signal: AbortSignal | undefined;
  /** The run that a call started now would join: this one, or the outer one that has taken over. It may have failed. */
  readonly joinable: Parent | undefined;
}

/** The call that has started another, and the run that the other joins unless it stands alone. */
export interface Starter {
  readonly execution: Execution;
  readonly parent: Parent | undefined;
  readonly place: Place | undefined;
}

/** One call of `execute`: its arguments, and what its outcome can tell. The use cases that are its steps share it. */
export class Execution implements Origin, RuleHost {
  readonly secrets: Secrets;
  readonly parent: Parent | undefined;
  /** The data of the call's own use case. */
  data: Data | undefined = undefined;
  private definition!: Definition;
  private keyStore: KeyStore | undefined = undefined;
  private notes: Note[] | undefined = undefined;
  /** The notes of the calls before it, in a chain of `andThen`. */
  private earlier: readonly Note[] = Empty.ARRAY;
  /** How often `andThen` has followed it, since each time has keys of its own. */
  private followers = 0;
  private shown: readonly Transition[] | undefined = undefined;

  constructor(
    readonly runtime: Runtime,
    readonly container: Container,
    readonly context: unknown,
    readonly signal: AbortSignal | undefined,
    readonly mode: Mode,
    private readonly starter?: Starter,
  ) {
    this.parent = starter?.parent;
    this.secrets = this.parent?.execution.secrets ?? new Secrets();
  }

  get place(): Place | undefined {
    return this.starter?.place;
  }

  get keys(): KeyStore {
    return (this.keyStore ??= this.starter?.execution.keys ?? newKeyStore());
  }

  set keys(store: KeyStore) {
    this.keyStore = store;
  }

  begin(definition: Definition): void {
    this.definition = definition;
    if (definition.secrets.size > 0) this.secrets.learn(definition.secrets);
  }

  /** A call inside `parent` that has data and transitions of its own, as a member of `all` does. */
  branch(parent: Parent, definition: Definition, data: Data): Execution {
    const branch = new Execution(this.runtime, this.container, this.context, this.signal, this.mode, {
      execution: this,
      parent,
      place: undefined,
    });
    branch.definition = definition;
    branch.data = data;
    return branch;
  }

  /** At its end, a call adds its transitions to its parent's. */
  report(): void {
    for (const note of this.notes ?? []) this.parent?.execution.note(note);
  }

  andThen(result: Result, useCase: Class, values: object | undefined): PendingImpl {
    return new PendingImpl((resolve) => {
      const { name } = this.definition;
      if (this.mode === 'check')
        throw new DefinitionError(`${name} was only checked, so andThen() has nothing to follow. Use execute().`);
      if (result.status !== 'success') return resolve(new OutcomeImpl(result, this));
      if (this.data === undefined)
        throw new DefinitionError(
          `${name}: a middleware answered in its place, so andThen() has no data. Call execute() instead.`,
        );
      const parent = this.parent?.joinable;
      if (parent?.ledger.state === 'failed')
        throw new DefinitionError(`${name} has been rolled back with its parent, so andThen() has nothing to follow.`);
      const place = { outer: this.place, name: `andThen#${++this.followers}` };
      const starter = { execution: this, parent, place };
      const next = new Execution(this.runtime, this.container, this.context, this.signal, 'async', starter);
      next.secrets.include(this.secrets);
      next.earlier = this.history();
      const given = result.shaped ? result.shaped.from : result.value;
      next.data = this.data.fork(isPlainObject(given) ? given : undefined);
      resolve(this.runtime.run(next, useCase, new Feed(next.data, values)));
    });
  }

  /** The data that transitions speak of. */
  get outermost(): Data | undefined {
    return this.parent?.execution.outermost ?? this.data;
  }

  note(note: Note): void {
    if (this.runtime.settings.transitions) this.notes = append(this.notes, note);
  }

  transitions(): readonly Transition[] {
    const notes = this.history();
    if (this.shown?.length !== notes.length) this.shown = transitionsOf(notes, this.secrets);
    return this.shown;
  }

  warn(warning: Warning): void {
    warn(this.definition.type, warning, this.runtime.settings.strict);
  }

  resolve<T>(type: Class<T>): T {
    return build(this.container, type, this.definition.name);
  }

  wait<T>(promise: PromiseLike<T>, source: string): Promise<T> {
    if (this.mode !== 'sync') return Promise.resolve(promise);
    abandon(promise);
    throw new DefinitionError(
      `executeSync(${this.definition.name}): ${source} returned a promise. Use execute(), or make it synchronous.`,
    );
  }

  private history(): Note[] {
    return [...this.earlier, ...(this.notes ?? [])];
  }
}
