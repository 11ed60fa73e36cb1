import { randomBytes } from 'node:crypto';
import { PGlite } from '@electric-sql/pglite';
import { Pool } from 'pg';
import { pgTransaction } from './pg-transaction';

/** What PGlite and node-postgres have in common, and all that a step needs of a transaction. */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export interface Database extends Sql {
  transaction(work: (sql: Sql) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

const TABLES = [
  'create table products (sku text primary key, cents integer not null, stock integer not null check (stock >= 0))',
  'create table orders (id text primary key, email text not null, cents integer not null, charge_id text not null)',
  'create table order_lines (order_id text references orders, sku text references products, quantity integer not null)',
];

/** An empty shop: on the PostgreSQL server at `url`, or else in memory. */
export async function openDatabase(url?: string): Promise<Database> {
  const database = url ? await onServer(url) : await PGlite.create();
  for (const table of TABLES) await database.query(table);
  return database;
}

/** Works in a schema of its own, which `close` drops, so that the tables already there are left alone. */
async function onServer(url: string): Promise<Database> {
  const schema = `checkout_${randomBytes(6).toString('hex')}`;
  const pool = new Pool({ connectionString: url });
  pool.on('error', (error) => console.error('An idle connection was lost:', error.message));
  const transaction: Database['transaction'] = (work) =>
    pgTransaction(pool, async (client) => {
      await client.query(`set local search_path to ${schema}`);
      await work(client as Sql);
    });

  await pool.query(`create schema ${schema}`);
  return {
    transaction,
    async query<Row>(text: string, values?: unknown[]) {
      let rows: Row[] = [];
      await transaction(async (sql) => void ({ rows } = await sql.query<Row>(text, values)));
      return { rows };
    },
    async close() {
      await pool.query(`drop schema ${schema} cascade`);
      await pool.end();
    },
  };
}
