// Plain transaction functions, as programs wrote them before there were adapters. They must keep working.
import type { PGlite } from '@electric-sql/pglite';
import type { Kysely } from 'kysely';
import type { Pool, PoolClient } from 'pg';
import type { DataSource } from 'typeorm';
import { Engine } from 'casework';

export function forPGlite(pglite: PGlite) {
  return new Engine({ transaction: (work) => pglite.transaction(work) });
}

export function forKysely(kysely: Kysely<any>) {
  return new Engine({ transaction: (work) => kysely.transaction().execute(work) });
}

export function forTypeOrm(dataSource: DataSource) {
  return new Engine({
    transaction: (work) => dataSource.transaction((tx) => work(tx).then(() => tx.query('select 1'))),
  });
}

export function forPg(pool: Pool) {
  return new Engine({ transaction: (work) => pgTransaction(pool, work) });
}

/** node-postgres has no transaction function of its own. */
async function pgTransaction(pool: Pool, work: (client: PoolClient) => Promise<void>): Promise<void> {
  const client = await pool.connect();
  const ignore = (): void => {}; // A lost connection also fails the next query, which reports it.
  client.on('error', ignore);
  try {
    await client.query('begin');
    await work(client);
    const { command } = await client.query('commit');
    if (command !== 'COMMIT') throw new Error('A statement failed earlier, so PostgreSQL rolled back.');
  } catch (error) {
    await client.query('rollback');
    throw error;
  } finally {
    client.off('error', ignore).release();
  }
}
