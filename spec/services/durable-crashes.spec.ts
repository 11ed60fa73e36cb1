import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { Pool } from 'pg';
import type { Requests } from './support/durable-process';
import { TABLES, tracesIn } from './support/durable-shop';
import { startPostgres, type Postgres } from './support/postgres';

const scratch = join(__dirname, '../../tmp');
let server: Postgres;
let folder: string;
let databaseUrl: string;
let database: Pool;
const children: ChildProcess[] = [];

beforeAll(async () => {
  server = await startPostgres();
  mkdirSync(scratch, { recursive: true });
  folder = mkdtempSync(join(scratch, 'durable-'));
  buildSync({
    entryPoints: [join(__dirname, 'support/durable-process.ts')],
    outfile: join(folder, 'process.js'),
    tsconfig: join(__dirname, '../../tsconfig.json'),
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
});
beforeEach(async () => {
  databaseUrl = await server.createDatabase();
  database = new Pool({ connectionString: databaseUrl, max: 2 }).on('error', () => undefined);
  await database.query(TABLES);
});
afterEach(async () => {
  for (const child of children.splice(0)) child.kill('SIGKILL');
  await database.end();
});
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

async function launch(takeoverAfter = 60_000) {
  const child = fork(join(folder, 'process.js'), [JSON.stringify({ databaseUrl, takeoverAfter })], { execArgv: [] });
  children.push(child);
  const exited = once(child, 'exit');
  let count = 0;
  const ask = <Name extends keyof Requests>(name: Name, ...[argument]: Parameters<Requests[Name]>) =>
    new Promise<any>((resolve, reject) => {
      const number = ++count;
      child.on('message', (reply: any) => {
        if (reply.number === number) (reply.error ? reject : resolve)(reply.error ?? reply.answer);
      });
      void exited.then(() => reject(new Error('The process has ended.')));
      child.send({ number, name, argument });
    });
  await ask('launched');
  return { ask, child, exited, kill: () => (child.kill('SIGKILL'), exited) };
}

const WITH_NO_CRASH = {
  succeeds: {
    ending: { type: 'ok', value: { approvedBy: 'ada' } },
    written: ['order', 'receipt', 'reservation', 'shipment'],
    standing: ['authorisation', 'charge', 'hold', 'label', 'parcel', 'receipt'],
    undone: [],
  },
  fails: {
    ending: { type: 'noCourier', value: { noCourier: true } },
    written: ['order', 'reservation'],
    standing: [],
    undone: ['authorisation', 'charge', 'hold', 'label', 'parcel'],
  },
  cancelled: {
    ending: 'cancelled',
    written: ['reservation'],
    standing: [],
    undone: ['authorisation', 'charge', 'hold'],
  },
};
type Fate = keyof typeof WITH_NO_CRASH;

async function resultsOf(process: Awaited<ReturnType<typeof launch>>, ids: string[]) {
  const endings = await process.ask('outcomes', ids);
  const traces = await tracesIn(database);
  return Object.fromEntries(ids.map((id) => [id, { ending: endings[id], ...traces[id] }]));
}

const expected = (ids: string[]) => Object.fromEntries(ids.map((id) => [id, WITH_NO_CRASH[id.split(' ')[0] as Fate]]));
const many = (count: number, name: string) =>
  Array.from({ length: count }, (_, index) => `${index % 5 ? 'succeeds' : 'fails'} ${name} ${index}`);

async function momentsOf(process: Awaited<ReturnType<typeof launch>>, fate: Fate): Promise<string[]> {
  await process.ask('start', [[fate]]);
  expect(await resultsOf(process, [fate])).toEqual(expected([fate]));
  return process.ask('moments', fate);
}

describe('SIGKILL before, inside and after each unit, commit, record, undo, effect and wait', () => {
  test.each<[Fate, string[]]>([
    ['succeeds', ['before commit', 'after commit', 'after receipt', 'after the record succeeded ']],
    ['fails', ['before undoing label', 'after undoing hold', 'after the record failed /Checkout']],
    ['cancelled', ['after the record waiting /Checkout/waitFor(approval)', 'after undoing charge']],
  ])('in a run that %s', async (fate, among) => {
    const first = await launch();
    const moments = await momentsOf(first, fate);
    expect(moments).toEqual(expect.arrayContaining(among));
    const runs = moments.map((name, index): [string, number] => [`${fate} ${index}, ${name}`, index]);
    await first.ask('start', runs);
    await first.kill();

    const second = await launch();
    const ids = runs.map(([id]) => id);
    expect(await resultsOf(second, ids)).toEqual(expected(ids));
    // Only the unit that was at work is repeated: no run asks the service for everything twice.
    const { rows } = await database.query('select run, count(*)::int from outside where calls > 1 group by run');
    expect(Math.max(...rows.map(({ count }) => count))).toBeLessThanOrEqual(2);
    await second.ask('close');
    expect(await second.exited).toEqual([0, null]);
  });

  test('in a run that is cancelled just as its process dies', async () => {
    const first = await launch();
    const moments = await momentsOf(first, 'cancelled');
    const runs = moments.map((name, index): [string, number] => [`cancelled at the crash ${index}, ${name}`, index]);
    await first.ask('start', runs);
    await first.kill();

    const ids = runs.map(([id]) => id);
    for (const [id, result] of Object.entries(await resultsOf(await launch(), ids)))
      expect({ id, ...result }).toMatchObject({ id, ending: 'cancelled', standing: [], written: ['reservation'] });
  });
});

test.each(['shutdown', 'crash'] as const)('runs go on after a %s of PostgreSQL in their middle', async (how) => {
  const process = await launch();
  const moments = await momentsOf(process, 'fails');
  const frozen = moments.map((name, index): [string, number] => [`fails ${index}, ${name}`, index]);
  const running = many(30, 'at full speed');
  await process.ask('start', frozen);
  await process.ask(
    'start',
    running.map((id) => [id]),
  );
  await server.halt(how);
  await process.ask('thaw');
  await sleep(1000);
  await server.resume();

  const ids = [...frozen.map(([id]) => id), ...running];
  expect(await resultsOf(process, ids)).toEqual(expected(ids));
});

test('two processes share 500 runs, and one dies', async () => {
  const [one, other] = [await launch(), await launch()];
  const [ofOne, ofOther] = [many(250, 'of one'), many(250, 'of the other')];
  // Those that freeze make sure that there is work left, however fast the others are.
  const started = one.ask(
    'start',
    ofOne.map((id, index) => (index % 10 ? [id] : [id, 'after charge'])),
  );
  await Promise.all([
    started.then(one.kill),
    other.ask(
      'start',
      ofOther.map((id) => [id]),
    ),
  ]);

  const ids = [...ofOne, ...ofOther];
  expect(await resultsOf(other, ids)).toEqual(expected(ids));
  const { rows } = await database.query("select * from outside where calls > 1 and run like '%of the other%'");
  expect(rows).toEqual([]);
});

test('a process that is only cut off cannot commit once its runs are taken over', async () => {
  const [sleeper, other] = [await launch(4000), await launch()];
  const runs: [string, string][] = [
    ['succeeds in a transaction', 'after writing order'],
    ['fails in a transaction', 'after writing reservation'],
    ['succeeds outside one', 'after charge'],
    ['cancelled in a transaction', 'after writing reservation'],
  ];
  const ids = runs.map(([id]) => id);
  await sleeper.ask('start', runs);
  sleeper.child.kill('SIGSTOP');
  expect(await resultsOf(other, ids)).toEqual(expected(ids));

  const thawed = sleeper.ask('thaw');
  sleeper.child.kill('SIGCONT');
  await thawed;
  // It serves new runs again.
  await sleeper.ask('start', [['succeeds later']]);
  ids.push('succeeds later');
  await resultsOf(sleeper, ids);
  await sleeper.ask('close');
  expect(await resultsOf(other, ids)).toEqual(expected(ids));
});

test('the runs that version 1 of the format left in PostgreSQL go on to their ends', async () => {
  const file = join(__dirname, 'fixtures/durable-rows-1.json');
  const runs: [string, string][] = [
    ['succeeds after a commit', 'after commit'],
    ['succeeds in an effect', 'after receipt'],
    ['succeeds with an event that has not been taken', 'before writing reservation'],
    ['fails while it undoes', 'after undoing charge'],
    ['cancelled while it undoes', 'after undoing authorisation'],
  ];
  const first = await launch();
  if (process.env.NEW_FIXTURES && !existsSync(file)) await first.ask('start', runs);
  await first.kill();
  if (process.env.NEW_FIXTURES && !existsSync(file)) {
    const dbos = ['workflow_status', 'workflow_input', 'operation_outputs', 'notifications'];
    const dump = {};
    for (const table of [...dbos.map((name) => `dbos.${name}`), 'casework_commits', 'written', 'outside'])
      dump[table] = (await database.query(`select json_strip_nulls(to_json(t)) as row from ${table} t`)).rows.map(
        ({ row }) => row,
      );
    writeFileSync(file, `${JSON.stringify(dump, undefined, 1)}\n`);
  } else {
    for (const [table, rows] of Object.entries<object[]>(JSON.parse(readFileSync(file, 'utf8')))) {
      for (const row of rows) {
        const columns = Object.keys(row).join(', ');
        const sql = `insert into ${table} (${columns}) select ${columns} from json_populate_record(null::${table}, $1)`;
        await database.query(sql, [row]);
      }
    }
  }

  const ids = runs.map(([id]) => id);
  expect(await resultsOf(await launch(), ids)).toEqual(expected(ids));
});
