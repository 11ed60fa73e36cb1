// What the engine asks of a transaction function from casework/transactions, beyond commit and rollback.

/** The key under which such a function carries its `Adapter`. */
export const ADAPTER = Symbol.for('casework.adapter');

export interface Adapter {
  /** Runs `work` where no transaction is current. */
  outside<T>(work: () => T): T;
  /** Whether a transaction that Casework did not open is current. */
  seesForeign(): boolean;
}

/** One open transaction or savepoint. An adapter calls `work(handle, scope)`. */
export interface Scope {
  /** Runs `work` in a savepoint, and rolls back to that if it rejects. */
  savepoint(work: (handle: unknown, scope: Scope) => Promise<void>): Promise<unknown>;
  /** Runs `work` where this scope is current. */
  enter<T>(work: () => T): T;
  /** Whether the running code is inside a savepoint of this scope. */
  readonly isAroundCaller?: boolean;
  /** Tells of a transaction that the driver has ended early. */
  onLost(listener: (error: unknown) => void): void;
  /** Whether the commit failed in a way that does not say if it took effect. */
  readonly commitUnknown: boolean;
  /** Runs a statement with `$1` parameters in this scope, and gives its rows. */
  query(sql: string, values?: readonly unknown[]): Promise<readonly Record<string, unknown>[]>;
}

/** Adapters share what is current, so any one of them can leave the transactions of all. */
let inUse: Adapter | undefined;

export function adapterOf(transaction: unknown): Adapter | undefined {
  return Object(transaction)[ADAPTER];
}

/** A plain function may hand `work` a second argument of its own. */
export function scopeFrom(transaction: unknown, second: unknown): Scope | undefined {
  return adapterOf(transaction) && (second as Scope);
}

/** An adapter says so itself when it begins, since a plain function may stand between it and the engine. */
export function noteInUse(adapter: Adapter): void {
  inUse = adapter;
}

/** Runs `work` where no transaction is current, also for an engine that has no adapter of its own. */
export function outside<S, T>(adapter: Adapter | undefined, work: (state: S) => T, state: S): T {
  const leaving = adapter ?? inUse;
  return leaving ? leaving.outside(work.bind(undefined, state)) : work(state);
}
