import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { endedByHand, statementFailed } from '../errors';
import { fenced } from '../fence';
import { hasMethods, modesOf, needs } from '../options';

export interface PgClient {
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
  query(sql: string, values?: readonly unknown[]): Promise<{ rows: Row[]; command: string }>;
  release(destroy?: boolean): void;
  /** `'I'` outside a transaction. Older versions lack it. */
  getTransactionStatus?(): string;
}

export function pgConnection<Handle>(client: PgClient, check: Check): Connection<Handle> {
  const handle = fenced(client, check) as Handle;
  return { handle, client, query: async (sql, values) => (await client.query(sql, values)).rows };
}

/**
 * Transactions on a node-postgres `Pool`.
 *
 * @example
 * const database = forPg(new Pool());
 * await database.current.query('delete from sessions where id = $1', [id]);
 */
export function forPg<Pool extends { connect(): Promise<unknown>; query(...args: never[]): unknown }>(
  pool: Pool,
): TransactionAdapter<Pick<Pool, 'query'>> {
  needs(
    'forPg',
    'a Pool; on a single Client, calls would share a transaction',
    hasMethods(pool, 'connect', 'query') && !hasMethods(pool, 'escapeLiteral'),
  );
  return adapterFor<Pick<Pool, 'query'>>(pool, {
    database: () => pool,
    checksCommit: true,
    async transact(work, options, check) {
      const begin = `begin${modesOf('forPg', options)}`;
      const client = (await pool.connect()) as PgClient;
      let broken = false;
      const onError = (): unknown => (broken = true);
      client.on('error', onError);
      try {
        await client.query(begin);
        await work(pgConnection(client, check));
        if (client.getTransactionStatus?.() === 'I') throw endedByHand();
        if ((await client.query('commit')).command === 'ROLLBACK') throw statementFailed();
      } catch (error) {
        await client.query('rollback').catch(onError);
        throw error;
      } finally {
        client.release(broken);
        client.off('error', onError);
      }
    },
  });
}
