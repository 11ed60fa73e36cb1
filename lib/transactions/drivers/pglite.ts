import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Row } from '../driver';
import { fenced } from '../fence';
import { OnlyConnection } from '../only-connection';
import { hasMethods, modesOf, needs } from '../options';

interface PgliteTransaction {
  query(sql: string, values?: readonly unknown[]): Promise<{ rows: Row[] }>;
}

/**
 * Transactions on PGlite. It has one connection, so they take turns.
 *
 * @example
 * const database = forPglite(new PGlite());
 * await database.current.sql`delete from sessions where id = ${id}`;
 */
export function forPglite<
  Pglite extends Record<'transaction' | 'query' | 'sql' | 'exec', (...args: never[]) => unknown>,
>(pglite: Pglite): TransactionAdapter<Pick<Pglite, 'query' | 'sql' | 'exec'>> {
  needs('forPglite', 'a PGlite; await PGlite.create() first', hasMethods(pglite, 'transaction', 'query', 'exec'));
  const source = pglite as unknown as { transaction(work: (tx: PgliteTransaction) => unknown): Promise<unknown> };
  const connection = new OnlyConnection('PGlite');
  return adapterFor<Pick<Pglite, 'query' | 'sql' | 'exec'>>(pglite, {
    database() {
      connection.ask();
      return pglite;
    },
    transact(work, options, check) {
      const modes = modesOf('forPglite', options);
      connection.ask();
      return source.transaction((tx) =>
        connection.hold(async () => {
          if (modes) await tx.query(`set transaction${modes}`);
          await work({
            handle: fenced(tx, check) as never,
            query: async (sql, values) => (await tx.query(sql, values)).rows,
          });
        }),
      );
    },
  });
}
