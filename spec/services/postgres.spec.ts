import 'reflect-metadata';
import { Kysely, PostgresDialect, sql } from 'kysely';
import { Pool } from 'pg';
import { DataSource } from 'typeorm';
import { Engine, flow, type Middleware } from 'casework';
import * as adapters from 'casework/transactions';
import { forKysely, forPg, forTypeOrm } from '../engine/composition/support/adapters';
import { oneStep, rejectionOf } from '../engine/composition/support/parts';
import { itKeepsTransactions, type Driver } from '../engine/composition/support/real-transactions';
import { atomic, notebook } from '../transactions/support/subject';
import { startPostgres, type Postgres } from './support/postgres';

let server: Postgres;
beforeAll(async () => (server = await startPostgres()));
afterAll(() => server?.stop());

/** Without a listener, a connection that the server ends would end the test run too. */
function poolFor(url: string) {
  const ignore = () => undefined;
  return new Pool({ connectionString: url }).on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

const drivers: Record<string, (url: string) => Promise<Driver & { close(): Promise<void> }>> = {
  async pg(url) {
    const pool = new Pool({ connectionString: url });
    return {
      engine: forPg(pool),
      query: async (text, handle = pool) => (await handle.query(text)).rows,
      close: () => pool.end(),
    };
  },
  async TypeORM(url) {
    const source = await new DataSource({ type: 'postgres', url }).initialize();
    return {
      engine: forTypeOrm(source),
      query: (text, handle = source) => handle.query(text),
      close: () => source.destroy(),
    };
  },
  async Kysely(url) {
    const db = new Kysely<any>({ dialect: new PostgresDialect({ pool: poolFor(url) }) });
    return {
      engine: forKysely(db),
      query: async (text, handle = db) => (await sql.raw(text).execute(handle)).rows,
      close: () => db.destroy(),
    };
  },
};

describe.each(Object.keys(drivers))('%s', (name) => {
  let driver: Awaited<ReturnType<(typeof drivers)[string]>>;
  beforeAll(async () => (driver = await drivers[name]!(server.url)));
  afterAll(() => driver?.close());

  itKeepsTransactions(() => driver);

  it('shows other connections nothing before the commit', async () => {
    const Write = oneStep('Write', async (_input, _context, { transaction }) => {
      await driver.query('insert into notes values (1)', transaction);
      return driver.query('select id from notes');
    });
    expect((await driver.engine.execute(flow([Write], { transaction: true }))).value).toEqual([]);
    expect(await driver.query('select id from notes')).toEqual([{ id: 1 }]);
  });

  it('undoes when the connection is lost before the commit, and then goes on working', async () => {
    let undone = 0;
    const undo = () => undone++;
    const Write = oneStep(
      'Write',
      (_input, _context, { transaction }) => driver.query('insert into notes values (1)', transaction),
      { undo },
    );
    const Lose = oneStep('Lose', async (_input, _context, { transaction }) => {
      const [{ pid }] = await driver.query('select pg_backend_pid() as pid', transaction);
      await driver.query(`select pg_terminate_backend(${pid}, 60000)`);
    });
    await rejectionOf(driver.engine.execute(flow([Write, Lose], { transaction: true })));
    expect([undone, await driver.query('select id from notes')]).toEqual([1, []]);
    expect((await driver.engine.execute(flow([Write], { transaction: true }))).status).toBe('success');
  });
});

it('hands on an isolation level, and lets a middleware retry a serialization failure', async () => {
  const db = new Kysely<any>({ dialect: new PostgresDialect({ pool: poolFor(server.url) }) });
  const retry: Middleware = async ({ kind }, next) => {
    for (;;) {
      try {
        return await next();
      } catch (error: any) {
        if (kind !== 'useCase' || error.code !== '40001') throw error;
      }
    }
  };
  const engine = new Engine({
    middleware: [retry],
    transaction: (work, options: any) => db.transaction().setIsolationLevel(options.isolation).execute(work),
  });

  // Each first attempt waits until the other has read, so that they are sure to clash.
  let attempts = 0;
  let release!: () => void;
  const bothHaveRead = new Promise<void>((resolve) => (release = resolve));
  const Increment = oneStep(
    'Increment',
    async (_input, _context, { transaction }) => {
      const { n } = await transaction.selectFrom('counter').select('n').executeTakeFirstOrThrow();
      if (++attempts === 2) release();
      await bothHaveRead;
      await transaction
        .updateTable('counter')
        .set({ n: n + 1 })
        .execute();
    },
    { transaction: { isolation: 'serializable' } },
  );
  try {
    await sql`create table counter as select 0 as n`.execute(db);
    await Promise.all([engine.execute(Increment).unwrap(), engine.execute(Increment).unwrap()]);
    expect(await db.selectFrom('counter').select('n').execute()).toEqual([{ n: 2 }]);
    expect(attempts).toBeGreaterThan(2);
  } finally {
    await db.destroy();
  }
});

it.each(['shutdown', 'crash'] as const)(
  'goes on after a %s of the server in the middle of a transaction',
  async (how) => {
    const pool = new Pool({ connectionString: await server.createDatabase() }).on('error', () => undefined);
    const database = adapters.forPg(pool);
    const book = notebook(() => ({
      database,
      query: async (client, text) => (await client.query(text)).rows,
      close: () => pool.end(),
    }));
    try {
      await book.reset();
      await rejectionOf(
        book.run(
          atomic(
            book.writing(1),
            oneStep('Restart', () => server.halt(how).then(server.resume)),
          ),
        ),
      );
      await book.run(atomic(book.writing(2)));
      expect(book.log).toEqual(['undo 1 sees []', 'effect 2 sees [2]']);
    } finally {
      await pool.end();
    }
  },
);

it('says what to install when the server is missing', async () => {
  await expect(startPostgres([__dirname])).rejects.toThrow(/apt-get install postgresql/);
});
