import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { fence } from '../fence';
import { hasMethods, needs, readOptions } from '../options';
import { rememberEntities, type UnitOfWork } from './mikro-orm-memory';
import type { PgClient } from './pg';

interface KnexTransaction {
  readonly client: { acquireConnection(): Promise<PgClient>; query(): unknown };
}

interface EntityManager {
  readonly config: unknown;
  getContext(validate: false): EntityManager;
  getTransactionContext(): KnexTransaction | undefined;
  getUnitOfWork(useContext: false): UnitOfWork;
  fork(options?: { disableContextResolution: true }): EntityManager;
  transactional(work: (fork: EntityManager) => unknown, options: object): Promise<unknown>;
  flush(): Promise<void>;
  execute(sql: string): Promise<Row[]>;
}

/** The requests whose entities an open transaction is working on. Two at once would flush each other's changes. */
const lent = new WeakSet<EntityManager>();

/** The async context from before each transaction, which is the only way out of MikroORM's `TransactionContext`. */
const before = new WeakMap<object, AsyncResource>();

/** A foreign transaction's manager, for work that must not use it although MikroORM still resolves to it. */
const shunned = new AsyncLocalStorage<EntityManager>();

async function connectionOf(fork: EntityManager, check: Check): Promise<Connection<EntityManager>> {
  const knex = (fork.getTransactionContext() as KnexTransaction).client;
  fence(knex, 'query', check);
  const client = await knex.acquireConnection();
  return {
    handle: fork,
    client,
    // MikroORM knows only "?" as a parameter.
    query: async (sql, values) => (values?.length ? (await client.query(sql, values)).rows : fork.execute(sql)),
    memory: { flush: () => fork.flush(), remember: () => rememberEntities(fork.getUnitOfWork(false)) },
  };
}

/**
 * Transactions on MikroORM 6. It takes the ORM or its `em`; `current` is an `EntityManager`, which is flushed before the commit.
 *
 * @example
 * const database = forMikroOrm(orm.em);
 * database.current.create(Session, { id });
 */
export function forMikroOrm<Manager extends { transactional(...args: never[]): unknown }>(
  orm: Manager | { readonly em: Manager },
): TransactionAdapter<Manager> {
  const em = (hasMethods(orm, 'transactional') ? orm : Object(orm).em) as EntityManager;
  needs('forMikroOrm', "an SQL driver's EntityManager", hasMethods(em, 'transactional', 'fork', 'execute'));

  // Two ORMs with the same `contextName` resolve to each other's managers. Ours then gets a fork for that context.
  const forks = new WeakMap<EntityManager, EntityManager>();
  function database(): EntityManager {
    const resolved = em.getContext(false);
    if (resolved.config === em.config && resolved !== shunned.getStore()) return em;
    if (!forks.has(resolved)) forks.set(resolved, em.fork({ disableContextResolution: true }));
    return forks.get(resolved) as EntityManager;
  }
  const active = (): object | undefined => database().getTransactionContext() ?? undefined;

  return adapterFor<unknown>(em, {
    database,
    ambient: {
      active,
      leave(work) {
        const context = before.get(active() as object);
        return context ? context.runInAsyncScope(work) : shunned.run(em.getContext(false), work);
      },
    },
    async transact(work, options, check) {
      const own = readOptions('forMikroOrm', options, ['readOnly', 'flushMode', 'loggerContext']);
      // In a request, what a pre-condition has loaded can be changed by a step. Any other manager may serve many calls.
      const request = database().getContext(false);
      const borrows = request !== em && !request.getTransactionContext() && !lent.has(request);
      const restore = borrows ? rememberEntities(request.getUnitOfWork(false)) : undefined;
      const context = new AsyncResource('CaseworkTransaction');
      if (borrows) lent.add(request);
      try {
        await (borrows ? request : request.fork()).transactional(async (fork) => {
          needs('forMikroOrm', 'an ORM without "disableTransactions"', fork.getTransactionContext() !== undefined);
          before.set(fork.getTransactionContext() as object, context);
          return work(await connectionOf(fork, check));
        }, own);
      } catch (error) {
        restore?.();
        throw error;
      } finally {
        if (borrows) lent.delete(request);
      }
    },
  }) as TransactionAdapter<Manager>;
}
