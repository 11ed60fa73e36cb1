import { adapterFor, type TransactionAdapter } from '../adapter';
import type { Check, Connection, Row } from '../driver';
import { fence } from '../fence';
import { hasMethods, needs, readOptions } from '../options';

export interface TypeOrmManager {
  readonly queryRunner: {
    connect(): Promise<unknown>;
    query(sql: string, values: readonly unknown[] | undefined, structured: true): Promise<{ records: Row[] }>;
  };
}

export async function typeOrmConnection<Handle>(manager: TypeOrmManager, check: Check): Promise<Connection<Handle>> {
  const { queryRunner } = manager;
  fence(queryRunner, 'query', check);
  return {
    handle: manager as Handle,
    client: await queryRunner.connect(),
    query: async (sql, values) => (await queryRunner.query(sql, values, true)).records,
  };
}

/**
 * Transactions on a TypeORM `DataSource`.
 *
 * @example
 * const database = forTypeOrm(dataSource);
 * await database.current.getRepository(Session).delete(id);
 */
export function forTypeOrm<Manager>(dataSource: {
  readonly manager: Manager;
  createQueryRunner(): unknown;
}): TransactionAdapter<Manager> {
  needs('forTypeOrm', 'a DataSource', hasMethods(dataSource, 'transaction', 'createQueryRunner'));
  needs(
    'forTypeOrm',
    "a pool of connections; on SQLite's only one, calls would share a transaction",
    dataSource.createQueryRunner() !== dataSource.createQueryRunner(),
  );
  const source = dataSource as unknown as { transaction(...args: unknown[]): Promise<unknown> };
  return adapterFor(dataSource, {
    database: () => dataSource.manager,
    transact(work, options, check) {
      const { isolationLevel } = readOptions('forTypeOrm', options);
      const inside = async (manager: TypeOrmManager): Promise<void> => work(await typeOrmConnection(manager, check));
      return isolationLevel ? source.transaction(isolationLevel.toUpperCase(), inside) : source.transaction(inside);
    },
  });
}
