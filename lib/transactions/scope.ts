import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import type { Scope as EngineScope } from '../internal';
import type { Connection, Driver, Row } from './driver';
import { explained } from './errors';

/** The innermost scope. All adapters share it, since on Node 20 each storage slows every promise of the process. */
export const scopes = new AsyncLocalStorage<Scope<unknown> | undefined>();

/** The scope of this database that the running code began in. */
export function scopeOf<Handle>(driver: Driver<Handle>): Scope<Handle> | undefined {
  let scope = scopes.getStore();
  while (scope && scope.transaction.driver !== driver) scope = scope.around;
  return scope as Scope<Handle> | undefined;
}

export type Work<Handle, T> = (handle: Handle, scope: Scope<Handle>) => T | Promise<T>;

/** What a transaction's scopes share. */
export class Transaction<Handle> {
  commitUnknown = false;
  lost: { readonly error: unknown } | undefined;
  private readonly listeners: ((error: unknown) => void)[] = [];

  constructor(
    readonly driver: Driver<Handle>,
    readonly connection: Connection<Handle>,
  ) {}

  onLost(listener: (error: unknown) => void): void {
    if (this.lost) listener(this.lost.error);
    else this.listeners.push(listener);
  }

  lose(error: unknown): void {
    this.lost ??= { error };
    for (const listener of this.listeners.splice(0)) listener(error);
  }

  /** Runs a statement of our own. */
  async send(sql: string): Promise<void> {
    try {
      await this.connection.query(sql);
    } catch (error) {
      throw this.lost ? this.lost.error : explained(error);
    }
  }
}

/** A transaction or a savepoint, as far as the code inside it is concerned. */
export class Scope<Handle> implements EngineScope {
  private state: 'open' | 'ended' | 'released' = 'open';
  private inner: Scope<Handle> | undefined;
  private context: AsyncResource | undefined;
  private readonly depth: number;

  constructor(
    readonly transaction: Transaction<Handle>,
    /** The scope that was current when the transaction began, which may be another database's. */
    readonly around: Scope<unknown> | undefined,
    private readonly outer?: Scope<Handle>,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
  }

  get commitUnknown(): boolean {
    return this.transaction.commitUnknown;
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  get isAroundCaller(): boolean {
    const caller = this.inner && scopeOf(this.transaction.driver);
    return caller?.transaction === this.transaction && caller.isOpen && caller.depth > this.depth;
  }

  /** Throws unless a statement sent now would be part of this scope. */
  check(): void {
    if (this.state === 'released') return this.outer?.check();
    if (this.state === 'ended')
      throw new Error(
        'This work began inside a transaction that has ended. Await it in its step, or start it with call.afterCommit().',
      );
    if (this.transaction.lost) throw this.transaction.lost.error;
    if (this.inner)
      throw new Error(
        'A savepoint is open, and would take this statement with it if it rolled back. Await the call that has the savepoint first.',
      );
  }

  /** Runs `work` as all that happens in this scope, which then ends. */
  async run<T>(work: Work<Handle, T>): Promise<T> {
    const { transaction } = this;
    const { handle, memory } = transaction.connection;
    try {
      const value = await scopes.run(this, () => {
        this.context = new AsyncResource('CaseworkTransaction');
        return work(handle, this);
      });
      this.check();
      if (memory) await this.enter(() => memory.flush());
      return value;
    } finally {
      this.end();
    }
  }

  /** Brings back the whole async context, as the library may keep its own current transaction there. */
  enter<T>(work: () => T): T {
    return scopes.getStore() === this || !this.context ? work() : this.context.runInAsyncScope(work);
  }

  onLost(listener: (error: unknown) => void): void {
    this.transaction.onLost(listener);
  }

  async query(sql: string, values: readonly unknown[] = []): Promise<Row[]> {
    this.check();
    return this.enter(() => this.transaction.connection.query(sql, values));
  }

  async savepoint<T>(work: Work<Handle, T>): Promise<T> {
    if (this.state === 'released' && this.outer) return this.outer.savepoint(work);
    const { transaction } = this;
    const { connection } = transaction;
    const { memory } = connection;
    this.check();
    if (memory) {
      await this.enter(() => memory.flush());
      this.check();
    }

    const inner = (this.inner = new Scope(transaction, this.around, this));
    // Our own statements are not the outer scope's, which may send none now.
    const run = (): Promise<T> => scopes.run(undefined, () => this.runSavepoint(inner, work));
    try {
      return await (connection.nest ? connection.nest(run) : run());
    } finally {
      this.inner = undefined;
    }
  }

  private async runSavepoint<T>(inner: Scope<Handle>, work: Work<Handle, T>): Promise<T> {
    const { transaction } = this;
    const send = (verb: string): Promise<void> => transaction.send(`${verb} casework_${inner.depth}`);
    await send('savepoint');
    const restore = transaction.connection.memory?.remember();
    try {
      const value = await this.enter(() => inner.run(work));
      await send('release savepoint');
      inner.state = 'released';
      return value;
    } catch (error) {
      restore?.();
      // If this fails, the savepoint's writes are still there, so the transaction must never commit.
      await send('rollback to savepoint')
        .then(() => send('release savepoint'))
        .catch((failed: unknown) => transaction.lose(failed));
      throw error;
    }
  }

  end(): void {
    this.state = 'ended';
    this.inner?.end();
  }
}
