// The adapters that docs/transactions.md shows. A test holds the page to this text.
import type { PGlite } from '@electric-sql/pglite';
import type { Kysely } from 'kysely';
import type { Pool } from 'pg';
import type { DataSource } from 'typeorm';
import { Engine } from 'casework';
import { pgTransaction } from '../../../../samples/checkout/pg-transaction';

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
