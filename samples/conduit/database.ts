import { PGlite } from '@electric-sql/pglite';
import { Global, Logger, Module, type OnApplicationShutdown } from '@nestjs/common';
import { forPg, forPglite, type TransactionAdapter } from 'casework/transactions';
import { Pool } from 'pg';
import { SCHEMA } from './schema';

/** What node-postgres and PGlite have in common. */
interface Queryable {
  query<Row extends object>(sql: string, values: unknown[]): Promise<{ rows: Row[] }>;
}

export class Database implements OnApplicationShutdown {
  private constructor(
    readonly adapter: TransactionAdapter<Queryable>,
    private readonly close: () => Promise<void>,
  ) {}

  /** The server at DATABASE_URL. Without one, PostgreSQL in this process: in the folder DATA_DIR, or else in memory. */
  static async open({ DATABASE_URL, DATA_DIR } = process.env): Promise<Database> {
    if (DATABASE_URL) {
      const pool = new Pool({ connectionString: DATABASE_URL });
      pool.on('error', (error) => new Logger('Database').warn(`An idle connection was lost: ${error.message}`));
      await pool.query(SCHEMA);
      return new Database(forPg(pool), () => pool.end());
    }
    const pglite = await PGlite.create(DATA_DIR || undefined);
    await pglite.exec(SCHEMA);
    return new Database(forPglite(pglite), () => pglite.close());
  }

  /** Runs in the transaction of the call that is at work, if it has one. */
  async rows<Row extends object>(sql: string, ...values: unknown[]): Promise<Row[]> {
    return (await this.adapter.current.query<Row>(sql, values)).rows;
  }

  async first<Row extends object>(sql: string, ...values: unknown[]): Promise<Row | undefined> {
    return (await this.rows<Row>(sql, ...values))[0];
  }

  /** For a statement that is sure to give a row. */
  async one<Row extends object>(sql: string, ...values: unknown[]): Promise<Row> {
    const row = await this.first<Row>(sql, ...values);
    if (!row) throw new Error(`No row came back from: ${sql}`);
    return row;
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }
}

@Global()
@Module({ providers: [{ provide: Database, useFactory: () => Database.open() }], exports: [Database] })
export class DatabaseModule {}
