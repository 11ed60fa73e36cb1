import 'reflect-metadata';
import * as kysely from 'kysely';
import { Pool } from 'pg';
import { DataSource } from 'typeorm';
import * as adapters from 'casework/transactions';
import type { Subject } from '../../transactions/support/subject';
import type { Orms } from './install';

const POOL = 5;
const ignore = () => undefined;

/** An idle connection that the server ends is told to the pool, which must have a listener. */
export const poolFor = (url: string) => new Pool({ connectionString: url, max: POOL }).on('error', ignore);

type Open = (url: string, orms: Orms) => Promise<Subject & Record<string, any>>;

const rows = async (result: Promise<any>) => (await result).rows;

export const pg: Open = async (url) => {
  const pool = poolFor(url);
  return {
    db: pool,
    database: adapters.forPg(pool),
    query: (client, sql) => rows(client.query(sql)),
    close: () => pool.end(),
  };
};

async function withKysely(url: string, { Kysely, PostgresDialect, CamelCasePlugin, sql }: typeof kysely) {
  // Kysely leaves a connection that it has taken without a listener.
  const pool = poolFor(url).on('connect', (client) => client.on('error', ignore));
  const db = new Kysely({ dialect: new PostgresDialect({ pool }), plugins: [new CamelCasePlugin()] });
  return {
    db,
    database: adapters.forKysely(db),
    query: (handle: any, text: string) => rows(sql.raw(text).execute(handle)),
    close: () => db.destroy(),
  };
}

export const currentKysely: Open = (url) => withKysely(url, kysely);
export const oldKysely: Open = (url, orms) => withKysely(url, orms.require('kysely'));

export const drizzle: Open = async (url, orms) => {
  const pool = poolFor(url);
  const db = orms.require('drizzle-orm/node-postgres').drizzle({ client: pool });
  return { db, database: adapters.forDrizzle(db), query: (tx, sql) => rows(tx.execute(sql)), close: () => pool.end() };
};

export const drizzleOnPostgresJs: Open = async (url, orms) => {
  const client = (await orms.import('postgres/src/index.js')).default(url, { max: POOL, onnotice: ignore });
  return {
    database: adapters.forDrizzle((await orms.import('drizzle-orm/postgres-js/index.js')).drizzle({ client })),
    query: async (tx, sql) => [...(await tx.execute(sql))],
    close: () => client.end({ timeout: 1 }),
  };
};

export const oldPglite: Open = async (_url, orms) => {
  const pglite = await orms.require('@electric-sql/pglite').PGlite.create();
  return { database: adapters.forPglite(pglite), query: (tx, sql) => rows(tx.query(sql)), close: () => pglite.close() };
};

export const drizzleOnPglite: Open = async (_url, orms) => {
  const client = await orms.require('@electric-sql/pglite').PGlite.create();
  return {
    database: adapters.forDrizzle(orms.require('drizzle-orm/pglite').drizzle({ client })),
    query: (tx, sql) => rows(tx.execute(sql)),
    close: () => client.close(),
  };
};

export const typeOrm: Open = async (url) => {
  const db = await new DataSource({ type: 'postgres', url, poolSize: POOL }).initialize();
  return {
    db,
    database: adapters.forTypeOrm(db),
    query: (manager, sql) => manager.query(sql),
    close: () => db.destroy(),
  };
};

export const sequelize: Open = async (url, orms) => {
  const db = new (orms.require('sequelize').Sequelize)(url, { logging: false, pool: { max: POOL } });
  return {
    db,
    database: adapters.forSequelize(db),
    query: async (transaction, sql) => db.query(sql, { transaction, type: 'SELECT' }),
    close: () => db.close(),
  };
};

export async function mikroOrm(url: string, orms: Orms, entities: unknown[] = []) {
  const db = await orms.require('@mikro-orm/postgresql').MikroORM.init({
    clientUrl: url,
    entities,
    discovery: { warnWhenNoEntities: false },
    pool: { min: 0, max: POOL },
  });
  return {
    db,
    database: adapters.forMikroOrm<any>(db.em),
    query: async (em: any, sql: string) => em.execute(sql),
    close: () => db.close(),
  };
}

export const prisma: Open = async (url, orms) => {
  const db = new (orms.require('./generated').PrismaClient)({
    adapter: new (orms.require('@prisma/adapter-pg').PrismaPg)({ connectionString: url, max: POOL }),
    transactionOptions: { maxWait: 150_000, timeout: 150_000 },
  });
  return {
    db,
    database: adapters.forPrisma(db),
    query: async (tx, sql) => tx.$queryRawUnsafe(sql),
    close: () => db.$disconnect(),
  };
};

/** The `TransactionHost` of a Nest application, over another subject's library. */
function underCls(open: Open, adapterFor: (subject: any, orms: Orms) => object): Open {
  let hosts = 0;
  return async (url, orms) => {
    const inner = await open(url, orms);
    const { ClsPluginTransactional, getTransactionHostToken } = orms.require('@nestjs-cls/transactional');
    const token = 'database';
    const connectionName = `${open.name}${++hosts}`;
    const imports = [
      { module: class Database {}, providers: [{ provide: token, useValue: inner.db }], exports: [token] },
    ];
    const adapter = Object.assign(adapterFor(inner, orms), { connectionToken: token });
    const root = orms.require('nestjs-cls').ClsModule.forRoot({
      plugins: [new ClsPluginTransactional({ imports, adapter, connectionName })],
    });
    const app = await orms
      .require('@nestjs/core')
      .NestFactory.createApplicationContext(
        { module: class App {}, imports: [root] },
        { logger: false, abortOnError: false },
      );
    const host = app.get(getTransactionHostToken(connectionName), { strict: false });
    return { ...inner, host, database: adapters.forCls(host), close: () => app.close().then(inner.close) };
  };
}

/** An adapter for nestjs-cls, as its manual says to write one. */
const custom = (begin: (db: any, work: (tx: unknown) => unknown, options: any) => unknown) => () => ({
  optionsFactory: (db: unknown) => ({
    wrapWithTransaction: (options: unknown, work: () => unknown, setTx: (tx: unknown) => void) =>
      begin(db, (tx) => (setTx(tx), work()), options),
    getFallbackInstance: () => db,
  }),
});

export const clsOnTypeOrm = underCls(
  typeOrm,
  (_, orms) => new (orms.require('@nestjs-cls/transactional-adapter-typeorm').TransactionalAdapterTypeOrm)({}),
);
export const clsOnPrisma = underCls(
  prisma,
  custom((db, work, options) => db.$transaction(work, options)),
);
export const clsOnDrizzle = underCls(
  drizzle,
  custom((db, work, options) => db.transaction(work, options.isolationLevel && options)),
);
export const clsOnKysely = underCls(
  currentKysely,
  custom((db, work, { isolationLevel }) => db.transaction().setIsolationLevel(isolationLevel).execute(work)),
);
export const clsOnPg = underCls(
  pg,
  custom(async (pool, work, { isolationLevel = 'read committed' }) => {
    const client = (await pool.connect()).on('error', ignore);
    try {
      await client.query(`begin isolation level ${isolationLevel}`);
      await work(client);
      await client.query('commit');
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      client.off('error', ignore).release();
    }
  }),
);
