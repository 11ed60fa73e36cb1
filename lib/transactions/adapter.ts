import { DefinitionError } from '../index';
import { ADAPTER, noteInUse, type Adapter } from '../internal';
import type { Driver, Options } from './driver';
import { outside, seesForeign } from './outside';
import { scopeOf, type Work } from './scope';
import { transact } from './transact';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- a class alone cannot say that it is callable. */

export interface TransactionAdapter<Handle> {
  /** Runs `work` in a new transaction. The engine calls this. */
  <T>(work: (handle: Handle) => T | Promise<T>, options?: Readonly<Record<string, unknown>>): Promise<T>;
}

/**
 * What `forPg` and the others give: the engine's `transaction`, and a repository's way to the open transaction.
 * It is a class only so that a container can inject it.
 *
 * @example
 * constructor(private readonly database: TransactionAdapter<EntityManager>) {}
 */
export class TransactionAdapter<Handle> {
  /** The open transaction, or else the database itself. Read it for each query; it throws for work that has outlived its transaction. */
  declare readonly current: Handle;

  constructor() {
    throw new DefinitionError(
      'TransactionAdapter: the container has none. Make one with forPg or its like, and write container.registerInstance(TransactionAdapter, database).',
    );
  }
}

/** One for each database. A second would not see the first one's transactions, and would write past them. */
const adapters = new WeakMap<object, unknown>();

export function adapterFor<Handle>(database: object, driver: Driver<Handle>): TransactionAdapter<Handle> {
  if (!adapters.has(database)) adapters.set(database, newAdapter(driver));
  return adapters.get(database) as TransactionAdapter<Handle>;
}

function newAdapter<Handle>(driver: Driver<Handle>): unknown {
  // Being async tells executeSync to refuse it before it begins.
  const adapter = async <T>(work: Work<Handle, T>, options: Options = {}): Promise<T> => {
    noteInUse(hooks);
    return await transact(driver, work, options);
  };
  const current = (): Handle => {
    const scope = scopeOf(driver);
    if (!scope) return driver.database();
    scope.check();
    return scope.transaction.connection.handle;
  };
  const hooks: Adapter = {
    outside: <T>(work: () => T): T => outside(driver, work),
    seesForeign: (): boolean => seesForeign(driver.ambient),
  };
  return Object.defineProperties(adapter, {
    current: { get: current },
    [ADAPTER]: { value: hooks },
  });
}
