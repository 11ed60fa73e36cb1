import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { fenced } from '../fence';
import { hasMethods, needs, readOptions } from '../options';

export interface DrizzleTransaction {
  readonly session: {
    client?: object;
    prepareQuery(query: object, fields: undefined, name: undefined, asArrays: false): { execute(): Promise<unknown> };
  };
}

/** postgres.js refuses to commit after any failed statement, unless that went through a savepoint of its own. */
async function nest<T>(session: DrizzleTransaction['session'], savepoint: () => Promise<T>, check: Check): Promise<T> {
  const outer = session.client as { savepoint(work: (client: object) => Promise<T>): Promise<T> };
  let running: Promise<T> | undefined;
  try {
    return await outer.savepoint((client) => ((session.client = fenced(client, check)), (running = savepoint())));
  } catch (error) {
    await running; // Its error comes first.
    throw error;
  } finally {
    session.client = outer;
  }
}

export function drizzleConnection<Handle>(tx: DrizzleTransaction, check: Check): Connection<Handle> {
  const { session } = tx; // It is this transaction's own.
  const { client } = session;
  if (client) session.client = fenced(client, check);
  return {
    handle: tx as Handle,
    client,
    nest: hasMethods(client, 'savepoint') ? (savepoint) => nest(session, savepoint, check) : undefined,
    async query(sql, params = []) {
      const result = await session.prepareQuery({ sql, params }, undefined, undefined, false).execute();
      return Array.isArray(result) ? [...(result as Row[])] : (result as { rows: Row[] }).rows;
    },
  };
}

/**
 * Transactions on Drizzle, over node-postgres, postgres.js or PGlite.
 *
 * @example
 * const database = forDrizzle(db);
 * await database.current.delete(sessions).where(eq(sessions.id, id));
 */
export function forDrizzle<Drizzle extends Record<'transaction' | 'execute', (...args: never[]) => unknown>>(
  db: Drizzle,
): TransactionAdapter<Omit<Drizzle, '$client'>> {
  needs(
    'forDrizzle',
    'what drizzle() gives for PostgreSQL, not a transaction',
    hasMethods(db, 'transaction', 'execute') && !hasMethods(db, 'rollback'),
  );
  const source = db as unknown as {
    readonly $client?: unknown;
    transaction(work: (tx: DrizzleTransaction) => unknown, config?: object): Promise<unknown>;
  };
  needs(
    'forDrizzle',
    'a Pool; on a single Client, calls would share a transaction',
    !hasMethods(source.$client, 'escapeLiteral'),
  );
  return adapterFor<Omit<Drizzle, '$client'>>(db, {
    database: () => db,
    transact(work, options, check) {
      const config = readOptions('forDrizzle', options, ['accessMode', 'deferrable']);
      const inside = (tx: DrizzleTransaction): unknown => work(drizzleConnection(tx, check));
      return source.transaction(inside, Object.keys(config).length > 0 ? config : undefined);
    },
  });
}
