import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { hasMethods, needs, readOptions } from '../options';

export interface KyselyTransaction {
  executeQuery(query: object): Promise<{ rows: Row[] }>;
  withPlugin(plugin: object): unknown;
  withoutPlugins(): KyselyTransaction;
}

interface Builder {
  setIsolationLevel(level: string): Builder;
  setAccessMode(mode: unknown): Builder;
  execute(work: (transaction: KyselyTransaction) => unknown): Promise<unknown>;
}

export function kyselyConnection<Handle>(transaction: KyselyTransaction, check: Check): Connection<Handle> {
  // Older versions let a kept transaction send to a connection that it has given back.
  const fence = {
    transformQuery: ({ node }: { node: unknown }) => (check(), node),
    transformResult: async ({ result }: { result: unknown }) => result,
  };
  return {
    handle: transaction.withPlugin(fence) as Handle,
    async query(sql, parameters = []) {
      // What CompiledQuery.raw makes. A plugin would rename the columns.
      const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
      const compiled = { sql, parameters, query, queryId: { queryId: 'casework' } };
      return (await transaction.withoutPlugins().executeQuery(compiled)).rows;
    },
  };
}

/**
 * Transactions on Kysely.
 *
 * @example
 * const database = forKysely(db);
 * await database.current.deleteFrom('sessions').where('id', '=', id).execute();
 */
export function forKysely<Kysely extends { transaction(): unknown; readonly isTransaction: boolean }>(
  db: Kysely,
): TransactionAdapter<Kysely> {
  needs(
    'forKysely',
    'the Kysely instance, not a transaction',
    hasMethods(db, 'transaction', 'executeQuery') && !db.isTransaction,
  );
  return adapterFor(db, {
    database: () => db,
    transact(work, options, check) {
      const { isolationLevel, accessMode } = readOptions('forKysely', options, ['accessMode']);
      let builder = db.transaction() as Builder;
      if (isolationLevel) builder = builder.setIsolationLevel(isolationLevel);
      if (accessMode) builder = builder.setAccessMode(accessMode);
      return builder.execute((tx) => work(kyselyConnection(tx, check)));
    },
  });
}
