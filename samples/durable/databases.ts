import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { PGlite } from '@electric-sql/pglite';
import type { DurableOptions } from 'casework/dbos';
import { forPg, forPglite, type TransactionAdapter } from 'casework/transactions';
import { Pool } from 'pg';

export interface Sql {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

export interface Databases {
  /** The shop's tables. */
  readonly database: TransactionAdapter<Sql>;
  /** Where DBOS keeps the runs. */
  readonly runs: Pick<DurableOptions, 'databaseUrl' | 'pool'>;
  close(): Promise<unknown>;
}

/** The server at `DATABASE_URL`, or else PostgreSQL inside this process, with its data in the folder. */
export async function openDatabases(folder: string): Promise<Databases> {
  const databaseUrl = process.env.DATABASE_URL;
  if (databaseUrl) {
    const pool = new Pool({ connectionString: databaseUrl });
    return { database: forPg(pool), runs: { databaseUrl }, close: () => pool.end() };
  }

  // PGlite has one connection, and a run writes records while a transaction is open. So DBOS gets a second PGlite.
  const [shop, dbos] = await Promise.all([PGlite.create(join(folder, 'shop')), PGlite.create(join(folder, 'dbos'))]);
  const pool = new Pool({ max: 1, idleTimeoutMillis: 0, ssl: false, user: 'postgres', stream: () => new Wire(dbos) });
  const close = (): Promise<unknown> => pool.end().then(() => Promise.all([shop.close(), dbos.close()]));
  return { database: forPglite(shop), runs: { pool }, close };
}

/** "Authentication succeeded" and "ready for a query", in PostgreSQL's protocol. */
const WELCOME = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');

/** What node-postgres takes for a socket. It hands each request to PGlite, and opens no port. */
class Wire extends Duplex {
  private isWelcomed = false;

  constructor(private readonly pglite: PGlite) {
    super();
  }

  connect(): void {
    process.nextTick(() => this.emit('connect'));
  }

  setNoDelay(): void {}
  ref(): void {}
  unref(): void {}
  override _read(): void {}

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this.answer(Buffer.concat(chunks.map(({ chunk }) => chunk))).then(() => done(), done);
  }

  private async answer(request: Buffer): Promise<void> {
    if (!this.isWelcomed) this.isWelcomed = this.push(WELCOME);
    else if (request.toString('latin1', 0, 1) === 'X') this.push(null);
    else this.push(Buffer.from(await this.pglite.execProtocolRaw(request)));
  }
}
