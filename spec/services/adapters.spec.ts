import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine, type Call } from 'casework';
import { forDrizzle, forKysely, forPrisma } from 'casework/transactions';
import { oneStep } from '../engine/composition/support/parts';
import { run } from '../package/support/run';
import { itReadsOptions } from '../transactions/support/commits';
import { itConforms } from '../transactions/support/conformance';
import type { Subject } from '../transactions/support/subject';
import { itSharesAServer } from './orms/connections';
import { itMeetsForeignTransactions, type Ambient } from './orms/foreign';
import { installOrms, type Orms } from './orms/install';
import { itKeepsItsUnitOfWork } from './orms/mikro-orm';
import * as subjects from './orms/subjects';
import { startPostgres, type Postgres } from './support/postgres';

let server: Postgres;
let orms: Orms;
beforeAll(async () => {
  orms = installOrms();
  server = await startPostgres();
  jest.spyOn(console, 'warn').mockImplementation(() => undefined); // Sequelize tells of each failed commit.
  jest.spyOn(console, 'log').mockImplementation(() => undefined); // And Knex of each lost connection.
}, 600_000);
afterAll(async () => {
  await server?.stop();
  orms?.remove();
});

describe.each([
  { name: 'forPg', open: subjects.pg },
  { name: 'forKysely', open: subjects.currentKysely, hears: false },
  { name: 'forKysely, 0.28.8', open: subjects.oldKysely, hears: false },
  { name: 'forDrizzle', open: subjects.drizzle },
  { name: 'forDrizzle, on postgres.js', open: subjects.drizzleOnPostgresJs },
  { name: 'forDrizzle, on PGlite', open: subjects.drizzleOnPglite, embedded: true },
  { name: 'forPglite, 0.3', open: subjects.oldPglite, embedded: true },
  { name: 'forTypeOrm', open: subjects.typeOrm },
  { name: 'forSequelize', open: subjects.sequelize },
  { name: 'forMikroOrm', open: subjects.mikroOrm },
  { name: 'forPrisma', open: subjects.prisma, hears: false },
  { name: 'forCls, on TypeORM', open: subjects.clsOnTypeOrm, serializable: 'SERIALIZABLE' },
  { name: 'forCls, on Prisma', open: subjects.clsOnPrisma, serializable: 'Serializable', hears: false },
  { name: 'forCls, on node-postgres', open: subjects.clsOnPg },
  { name: 'forCls, on Drizzle', open: subjects.clsOnDrizzle },
  { name: 'forCls, on Kysely', open: subjects.clsOnKysely, hears: false },
])('$name', ({ name, open, embedded = false, hears = true, serializable = 'serializable' }) => {
  let url: string;
  let subject: Subject;
  beforeAll(async () => (subject = await open((url = await server.createDatabase()), orms)));
  afterAll(() => subject?.close());

  const book = itConforms(() => subject);
  if (!name.startsWith('forCls')) itReadsOptions(book);
  if (embedded) return;
  const another = async (url?: string) => open(url ?? (await server.createDatabase()), orms);
  itSharesAServer({ subject: () => subject, url: () => url, open: another, hears, serializable }, book);
});

describe.each<[string, (url: string) => Promise<Ambient>]>([
  [
    'nestjs-cls',
    async (url) => {
      const subject = await subjects.clsOnTypeOrm(url, orms);
      const { host } = subject;
      return {
        ...subject,
        transactional: (work) => host.withTransaction(work),
        ambiently: async (sql) => host.tx.query(sql),
      };
    },
  ],
  [
    'MikroORM',
    async (url) => {
      const subject = await subjects.mikroOrm(url, orms);
      const { em } = subject.db;
      return { ...subject, transactional: (work) => em.transactional(work), ambiently: (sql) => em.execute(sql) };
    },
  ],
  [
    'Sequelize with useCLS',
    async (url) => {
      const subject = await subjects.sequelize(url, orms);
      const { db } = subject;
      db.constructor.useCLS(orms.require('cls-hooked').createNamespace('sequelize'));
      return { ...subject, transactional: (work) => db.transaction(work), ambiently: (sql) => db.query(sql) };
    },
  ],
])('the current transaction of %s', (_, open) => {
  let subject: Ambient;
  beforeAll(async () => (subject = await open(await server.createDatabase())));
  afterAll(() => subject?.close());
  itMeetsForeignTransactions(() => subject);
});

describe("MikroORM's unit of work", () =>
  itKeepsItsUnitOfWork(
    () => server.createDatabase(),
    () => orms,
  ));

it("aborts the signal when Prisma's time is up", async () => {
  const { database, close } = await subjects.prisma(server.url, orms);
  const wait = async (_input: unknown, _context: unknown, { signal }: Call) => void (await once(signal!, 'abort'));
  const Wait = oneStep('Wait', wait, { transaction: { timeout: 100 } });
  await expect(new Engine({ transaction: database }).execute(Wait).finally(close)).rejects.toMatchObject({
    code: 'P2028',
  });
});

it('refuses a transaction in place of the database', async () => {
  for (const [open, adapt] of [
    [subjects.currentKysely, forKysely],
    [subjects.drizzle, forDrizzle],
    [subjects.prisma, forPrisma],
  ] as const) {
    const { database, close } = await open(server.url, orms);
    await expect(database(adapt as any).finally(close)).rejects.toThrow(/not a transaction/);
  }
});

it("keeps each library's own types", () => {
  copyFileSync(join(__dirname, 'orms/types.ts'), join(orms.folder, 'types.ts'));
  const paths = { 'casework/transactions': [join(__dirname, '../../dist/transactions/index.d.ts')] };
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'node20', types: ['node'], paths };
  writeFileSync(join(orms.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['types.ts'] }));
  expect(run(orms.folder, process.execPath, require.resolve('typescript/bin/tsc'))).toBe('');
});
