import { expectTypeOf } from 'expect-type';
import type { Kysely } from 'kysely';
import type { Pool } from 'pg';
import { container } from 'tsyringe';
import { Engine } from 'casework';
import { forKysely, forPg, TransactionAdapter } from 'casework/transactions';

declare const pool: Pool;
declare const kysely: Kysely<{ notes: { id: number } }>;

const database = forPg(pool);
new Engine({ transaction: database });
container.registerInstance(TransactionAdapter, database);

expectTypeOf(database.current.query).toEqualTypeOf<Pool['query']>();
// @ts-expect-error Inside a transaction it is no pool.
void database.current.connect();
expectTypeOf(forKysely(kysely).current).toEqualTypeOf(kysely);
expectTypeOf(database(async () => 1)).toEqualTypeOf<Promise<number>>();
// @ts-expect-error Another library's object.
forPg(kysely);
