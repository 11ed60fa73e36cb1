import { randomBytes } from 'node:crypto';
import { PGlite } from '@electric-sql/pglite';
import { forPg, forPglite, type TransactionAdapter } from 'casework/transactions';
import { Pool } from 'pg';

/** What PGlite and node-postgres have in common. */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export interface Shop {
  readonly database: TransactionAdapter<Sql>;
  close(): Promise<void>;
}

const TABLES = [
  'create table products (sku text primary key, cents integer not null, stock integer not null check (stock >= 0))',
  'create table orders (id text primary key, email text not null, cents integer not null, charge_id text not null)',
  'create table order_lines (order_id text references orders, sku text references products, quantity integer not null)',
];

/** An empty shop: on the PostgreSQL server at `url`, or else in memory. */
export async function openShop(url?: string): Promise<Shop> {
  const shop = url ? await onServer(url) : await inMemory();
  for (const table of TABLES) await shop.database.current.query(table);
  return shop;
}

async function inMemory(): Promise<Shop> {
  const pglite = await PGlite.create();
  return { database: forPglite(pglite), close: () => pglite.close() };
}

/** Works in a schema of its own, which `close` drops, so that the tables already there are left alone. */
async function onServer(url: string): Promise<Shop> {
  const schema = `checkout_${randomBytes(6).toString('hex')}`;
  const pool = new Pool({ connectionString: url, onConnect: (client) => client.query(`set search_path to ${schema}`) });
  pool.on('error', (error) => console.error('An idle connection was lost:', error.message));
  await pool.query(`create schema ${schema}`);
  return {
    database: forPg(pool),
    async close() {
      await pool.query(`drop schema ${schema} cascade`);
      await pool.end();
    },
  };
}
