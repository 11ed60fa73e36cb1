import { countUndo, Execution, type KeyStore, type Definition, type Place } from '../../internal';
import { DurableError } from '../error';
import type { Log } from '../hosts/host';
import { Endings } from '../stored/endings';
import type { Packed } from '../../travel/packed';
import type { Records, StoredRun, StoredUndo } from '../stored/format';
import { Halt } from './halt';
import type { Journal, Kind } from './journal';
import type { Setup } from './setup';
import { SharedContext } from './shared-context';
import { Turns } from './turns';

/** One process's way through a run, from its start: it replays what is recorded, and records the rest. */
export class Pass {
  readonly execution: Execution;
  readonly endings: Endings;
  readonly context: SharedContext;
  readonly turns = new Turns();
  /** The undos that earlier passes have recorded. */
  readonly recorded = new Map<string, StoredUndo>();
  /** The ids of the undos that are in a ledger of this pass. */
  readonly held = new Set<string>();
  /** The ids of the messages that have ended a wait. */
  readonly taken = new Set<string>();
  /** Whether it has yet to finish any work of its own, on a run that another pass began. */
  isReplaying: boolean;
  /** From here on, it is too late to cancel. */
  hasSucceeded: boolean;
  /** How many units and undos are at work. */
  atWork = 0;
  halt: Halt | undefined;
  private skippedUndo = false;
  private readonly controller = new AbortController();
  private readonly naps = new Set<() => void>();
  private receiving: Promise<void> | undefined;

  constructor(
    readonly setup: Setup,
    readonly id: string,
    readonly run: StoredRun,
    readonly log: Log,
    readonly journal: Journal,
    /** The first is 0. */
    readonly number: number,
    definition: Definition,
    context: Packed,
  ) {
    const { runtime, codec, catalog } = setup;
    const units = journal.all('ended').map(([, unit]) => unit);
    this.context = new SharedContext(codec, context, units);
    this.execution = new Execution(runtime, runtime.settings.container, this.context.value, this.signal, 'async');
    this.execution.begin(definition);
    this.endings = new Endings(codec, catalog, this.execution, definition);
    this.isReplaying = number > 0;
    this.hasSucceeded = journal.get('succeeded', '') !== undefined;

    for (const { message } of units) if (message) this.taken.add(message);
    for (const undo of journal.undos()) this.recorded.set(undo.id, undo);
    const keys: KeyStore = (this.execution.keys = { root: run.root, undone: {} });
    for (const [id, { error }] of journal.all('undone')) {
      const undo = this.recorded.get(id);
      if (undo && !error) countUndo(keys, placeOf([...undo.place, undo.step]) as Place);
    }
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get isCancelled(): boolean {
    return !this.hasSucceeded && this.journal.messages.some(({ event }) => event === undefined);
  }

  /** Whether only time or a message can move it on. */
  get isAtRest(): boolean {
    return this.naps.size > 0 && this.atWork === 0 && this.receiving === undefined;
  }

  /** Gives the halt to throw. With `gently`, the units at work are not aborted, and are recorded. */
  interrupt(cause: unknown, gently = false): Halt {
    const halt = Halt.from(cause);
    if (this.halt?.next !== 'left') this.halt = halt.next === 'left' ? halt : (this.halt ?? halt);
    if (!gently) this.controller.abort(this.halt);
    this.stir();
    return this.halt;
  }

  check(): void {
    if (this.halt) throw this.interrupt(this.halt);
  }

  /** A halt leaves undos to the next pass. What is recorded after that would pass over them. */
  skipUndo(): void {
    this.skippedUndo = true;
    this.interrupt(this.halt);
  }

  /** For Casework's own work, whose errors must never end a run. */
  async own<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw this.interrupt(error);
    }
  }

  write<K extends Kind>(kind: K, key: string, record: Records[K]): Promise<void> {
    if (this.skippedUndo) this.check();
    return this.own(() => this.journal.write(this.log, kind, key, record));
  }

  /** Looks for messages. A cancel among them aborts what is at work. */
  receive(): Promise<void> {
    const receiving = (this.receiving ?? Promise.resolve())
      .then(() => (this.halt ? undefined : this.journal.receive(this.log)))
      .catch((error) => void this.interrupt(error))
      .then(() => {
        if (this.receiving === receiving) this.receiving = undefined;
        if (this.isCancelled) void this.abortIfCancelled();
        this.stir();
      });
    return (this.receiving = receiving);
  }

  /** Resolves once the messages that this process has heard of are in. */
  async received(): Promise<void> {
    while (this.receiving) await this.receiving;
  }

  async abortIfCancelled(): Promise<void> {
    if (this.isCancelled) await this.turns.repeated();
    if (this.isCancelled) this.controller.abort(new DurableError('cancelled', `Run ${this.id} was cancelled.`));
  }

  /** Comes before all new work, and throws if there must be none. */
  async mayBegin(signal: AbortSignal | undefined): Promise<void> {
    if (this.isReplaying) await this.turns.take(Infinity);
    if (this.receiving) await this.received();
    if (this.isCancelled) await this.abortIfCancelled();
    this.check();
    signal?.throwIfAborted();
  }

  /** Resolves at that time, or before if there is something to look at: a message, an abort or a halt. */
  nap(until: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        callOff();
        this.naps.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const callOff = this.setup.clock.at(until, wake);
      this.naps.add(wake);
      signal?.addEventListener('abort', wake);
      if (this.halt || signal?.aborted) wake();
    });
  }

  /** No write of this pass may overlap the next one. */
  async end(): Promise<void> {
    this.hasSucceeded = true;
    await this.received();
    await this.journal.settled();
  }

  private stir(): void {
    for (const wake of [...this.naps]) wake();
  }
}

export function placeOf(names: readonly string[]): Place | undefined {
  return names.reduce<Place | undefined>((outer, name) => ({ outer, name }), undefined);
}

export function namesOf(place: Place | undefined): string[] {
  return place ? [...namesOf(place.outer), place.name] : [];
}
