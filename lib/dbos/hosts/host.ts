// What a durable run needs of the place where it is kept: DBOS, or in a test, memory.
import type { Sealed, StoredRun } from '../stored/format';

export interface Entry {
  /** A record's kind and key. A message that the run has received has none. */
  readonly name: string | undefined;
  readonly text: Sealed;
}

/** One run's records, for the process that owns it. Each method rejects with `NotOwner` once another does. */
export interface Log {
  /** Whether this process has just created the run, so that there is nothing to read. */
  readonly isNew: boolean;
  read(): Promise<readonly Entry[]>;
  append(name: string, text: Sealed): Promise<void>;
  /** Moves the next message that was sent to the run into the log. It does not wait for one. */
  receive(): Promise<Sealed | undefined>;
  /** Lets any process take the run. */
  handBack(): Promise<void>;
}

export class NotOwner extends Error {}

export interface Clock {
  now(): number;
  /** Gives the function that calls it off. */
  at(time: number, ring: () => void): () => void;
}

/** What a host tells the process that runs its runs. */
export interface Listener {
  /** Gives the run's ending; or nothing, if it is left to another process. */
  work(id: string, run: StoredRun, log: Log): Promise<Sealed | undefined>;
  /** The run has a message. */
  wake(id: string): void;
  /** While a process is cut off, others may take its runs. */
  setCutOff(isCutOff: boolean): void;
}

export interface Found {
  readonly id: string;
  readonly run: StoredRun;
  readonly startedAt: Date;
  readonly ending: Sealed | undefined;
  /** Why it will not go on, if it was stopped from outside. */
  readonly stopped: string | undefined;
}

export interface Host {
  /** Gives the run that has this id, which may be an earlier one. */
  start(id: string, run: StoredRun): Promise<StoredRun>;
  find(id: string): Promise<Found | undefined>;
  /** Resolves when the run may have ended: with its ending, if that is at hand. */
  watch(id: string, asked: number, signal: AbortSignal): Promise<Sealed | undefined>;
  entries(id: string): Promise<readonly Entry[]>;
  send(id: string, message: Sealed): Promise<void>;
  /** Oldest first. */
  unfinished(offset: number, limit: number): Promise<readonly Found[]>;
  endedBefore(time: Date, limit: number): Promise<readonly Found[]>;
  remove(ids: readonly string[]): Promise<void>;
  close(): Promise<void>;
}
