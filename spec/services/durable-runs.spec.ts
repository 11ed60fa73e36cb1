import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DBOS } from '@dbos-inc/dbos-sdk';
import { Injectable, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Attribute, Engine, execute, failure, flow, parallel, Step, UseCase, type Class } from 'casework';
import { Durable, pauseFor, waitFor, type DurableOptions, type DurableRun } from 'casework/dbos';
import { CaseworkModule, provideUseCases } from 'casework/nestjs';
import { tracing } from 'casework/opentelemetry';
import { forKysely, forPg, TransactionAdapter } from 'casework/transactions';
import fc from 'fast-check';
import { Kysely, PostgresDialect, sql } from 'kysely';
import { Pool } from 'pg';
import * as shortcuts from '../../lib/dbos/hosts/shortcut';
import { shown, specOf, World } from '../dbos/model';
import { forever, gate, logging, unit, untilAborted } from '../dbos/support';
import { inSpan, useSdk } from '../opentelemetry/sdk';
import { startPostgres, type Postgres } from './support/postgres';

const { paths, spans } = useSdk();
let server: Postgres;
let databaseUrl: string;
let pool: Pool;
let database: TransactionAdapter<Pick<Pool, 'query'>>;
let durable: Durable | undefined;
let log: string[];
let errors: unknown[];

beforeAll(async () => {
  server = await startPostgres();
  databaseUrl = await server.createDatabase();
  pool = new Pool({ connectionString: databaseUrl, max: 3 }).on('error', () => undefined);
  database = forPg(pool);
  await pool.query(
    'create table written (what text); create table once (what text unique deferrable initially deferred)',
  );
});
beforeEach(async () => {
  [log, errors] = [[], []];
  await pool.query('truncate written, once');
});
afterEach(() => durable?.close({ timeout: 0 }));
afterAll(async () => {
  await pool.end();
  await server.stop();
});

/** A deploy: it takes the place of the last one. Each test is an application of its own. */
async function launch(useCases: Class[], options: DurableOptions = {}) {
  await durable?.close({ timeout: 0 });
  const name = expect.getState().currentTestName!.replace(/\W/g, '').slice(-30);
  const engine = new Engine({ transaction: database });
  const onError = (error: unknown) => errors.push(error);
  return (durable = await Durable.launch(useCases, { engine, databaseUrl, name, onError, ...options }));
}

async function until(run: DurableRun<unknown>, state: string) {
  for (;;) {
    const status = await run.status();
    if (status.state === state) return status;
    await sleep(20);
  }
}

class Approval {
  @Attribute() readonly by!: string;
}

const Fail = unit('Fail', () => failure('no'));
const written = async () => (await pool.query('select what from written order by what')).rows.map(({ what }) => what);
const write = (what: string) => database.current.query('insert into written values ($1)', [what]).then(() => undefined);
const charge = () => ({ run: () => void log.push('charge'), undo: () => log.push('refund') });

describe('a commit', () => {
  /** Stands between a pool and the server, and cuts the connection of the first commit that follows a write. */
  async function cutting(what: 'request' | 'reply') {
    const target = new URL(databaseUrl);
    let cuts = 1;
    const proxy = createServer((client) => {
      const upstream = connect(Number(target.port), target.hostname);
      const cut = () => [client, upstream].forEach((socket) => socket.destroy());
      let [hasWritten, losesReply] = [false, false];
      client.on('data', (bytes) => {
        hasWritten ||= bytes.includes('insert into written');
        losesReply = hasWritten && bytes.includes('commit\0') && cuts-- > 0;
        if (losesReply && what === 'request') cut();
        else upstream.write(bytes);
      });
      upstream.on('data', (bytes) => (losesReply ? cut() : client.write(bytes)));
      for (const socket of [client, upstream]) socket.on('error', cut).on('close', cut);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const url = Object.assign(new URL(databaseUrl), { port: (proxy.address() as AddressInfo).port });
    const through = new Pool({ connectionString: url.href }).on('error', () => undefined);
    through.on('connect', (client) => client.on('error', () => undefined));
    return { through, wasCut: () => cuts < 1, end: () => through.end().then(() => proxy.close()) };
  }

  test.each([
    ['reply', 'forPg', ['charge']],
    ['request', 'forPg', ['charge', 'charge']],
    ['reply', 'forKysely', ['charge']],
  ] as const)('whose %s is lost, through %s, is made once and not undone', async (what, adapter, calls) => {
    const { through, wasCut, end } = await cutting(what);
    const [plain, kysely] = [
      forPg(through),
      forKysely(new Kysely({ dialect: new PostgresDialect({ pool: through }) })),
    ];
    const insert = "insert into written values ('order')";
    const save = async () =>
      void (await (adapter === 'forPg' ? plain.current.query(insert) : sql.raw(insert).execute(kysely.current)));
    const Order = flow([unit('Write', [charge(), save], { transaction: true })]);
    await launch([Order], { engine: new Engine({ transaction: adapter === 'forPg' ? plain : kysely }) });
    expect((await (await durable!.start(Order)).outcome()).type).toBe('ok');
    expect([wasCut(), await written(), log]).toEqual([true, ['order'], calls]);
    await end();
  });

  test.each<[string, () => Promise<unknown>, RegExp]>([
    [
      'a deferred constraint',
      () => database.current.query("insert into once values ('a'), ('a')").then(() => 1),
      /duplicate key/,
    ],
    [
      'a failed statement that a step caught',
      () => database.current.query('select 1/0').catch(() => 1),
      /statements failed/,
    ],
    ['a rollback by hand', () => database.current.query('rollback').then(() => 1), /did not send/],
    ['a value that cannot be stored', async () => ({ at: new URL(databaseUrl) }), /value.at is an instance of URL/],
  ])('that is kept back by %s is undone, and not tried again', async (_, spoil, message) => {
    const Order = flow([unit('Write', [charge(), () => write('order'), spoil], { transaction: true })]);
    const run = await (await launch([Order])).start(Order);
    await expect(run.outcome()).rejects.toThrow(message);
    expect([await written(), log]).toEqual([[], ['charge', 'refund']]);
  });

  test('of a use case that a step calls is made once, though that step is repeated', async () => {
    const { opened, open } = gate();
    const Inner = unit('Inner', async () => (await write('inner'), { id: log.push('inner') }), { transaction: true });
    const Outer = unit('Outer', async (_, __, parent) => {
      const inner = await execute(Inner, {}, {}, { parent });
      return log.push('outer') === 2 ? (open(), forever()) : inner;
    });
    const { id } = await (await launch([Outer])).start(Outer);
    await opened;
    expect((await (await launch([Outer])).run(Outer, id).outcome()).value).toEqual({ id: 1 });
    expect([await written(), log]).toEqual([['inner'], ['inner', 'outer', 'outer']]);
  });

  test.each([true, { isolationLevel: 'repeatable read' }, { isolationLevel: 'serializable' }, { readOnly: true }])(
    'with transaction: %j is made by 40 runs at once, side by side, on a pool of 3',
    async (transaction) => {
      const save = Object(transaction).readOnly ? () => undefined : () => write('row');
      const member = (name: string) => unit(name, [charge(), save], { transaction });
      const Order = parallel([member('A'), member('B'), flow([member('C'), member('D')], { transaction })]);
      await launch([Order]);
      const one = async () => (await (await durable!.start(Order)).outcome()).type;
      expect(await Promise.all(Array.from({ length: 40 }, one))).toEqual(Array(40).fill('ok'));
      expect(await written()).toHaveLength(Object(transaction).readOnly ? 0 : 160);
    },
  );

  test('waits, visibly, while its table is missing', async () => {
    const Order = unit('Write', () => write('order'), { transaction: true });
    await launch([Order]);
    await pool.query('alter table casework_commits rename to aside');
    const run = await durable!.start(Order);
    expect(await until(run, 'stuck')).toMatchObject({ reason: expect.stringContaining('casework_commits') });
    await pool.query('alter table aside rename to casework_commits');
    expect([(await run.outcome()).type, await written()]).toEqual(['ok', ['order']]);
    expect(errors.length).toBeGreaterThan(0);
  });
});

test('random flows with transactions have the outcome, undos, effects and rows that they have under execute', async () => {
  const specs = fc.sample(specOf(3), { seed: Number(process.env.SEED ?? 17), numRuns: 150 });
  const build = () =>
    specs.map((spec, index) => {
      const world = new World(`${index} `, write);
      return { world, Root: world.build(spec) };
    });
  async function results(flows: ReturnType<typeof build>, run: (Root: Class<any>) => PromiseLike<unknown>) {
    await pool.query('truncate written');
    const one = async ({ world, Root }: (typeof flows)[number]) => {
      const ending = await run(Root).then(shown, shown);
      return { ending, ...world.left, events: world.hasParallel ? [] : world.events };
    };
    return { runs: await Promise.all(flows.map(one)), rows: await written() };
  }

  const engine = new Engine({ transaction: database });
  const plain = await results(build(), (Root) => engine.execute(Root, { given: 1 }, { user: 7 }));
  const flows = build();
  await launch(
    flows.flatMap(({ Root, world }) => [Root, world.Effect]),
    { retry: 1 },
  );
  const start = async (Root: Class<any>) => (await durable!.start(Root, { given: 1 }, { user: 7 })).outcome();
  expect(await results(flows, start)).toEqual(plain);
  expect(plain.rows.length).toBeGreaterThan(50);
});

test('a deploy that changes the flow leaves a run its members, and it waits for one that is gone', async () => {
  const member = (name: string) => logging(log, name);
  const order = (...members: any[]) => flow(members, { name: 'Order' }) as Class<any>;
  const First = order(member('A'), waitFor('approval', Approval), member('B'), member('C'));
  const started = await (await launch([First])).start(First);
  await until(started, 'waiting');

  const Second = order(member('New'), member('C'), waitFor('approval', Approval), member('A'));
  const stuck = (await launch([Second])).run(Second, started.id);
  await stuck.send('approval', { by: 'ada' });
  expect(await until(stuck, 'stuck')).toMatchObject({ reason: expect.stringMatching(/^B is part of this run/) });
  const unfinished = [];
  for await (const { id, state } of durable!.unfinished()) unfinished.push([id, state]);
  expect(unfinished).toEqual([[started.id, 'stuck']]);

  const outcome = await (await launch([Second, member('B')])).run(Second, started.id).outcome();
  expect([outcome.type, log]).toEqual(['ok', ['A', 'B', 'C']]);
});

test('an event that another process sends ends a wait, and a timeout that passed meanwhile is kept', async () => {
  const Order = flow([
    logging(log, 'A'),
    waitFor('approval', Approval, { timeout: 60_000 }),
    waitFor('late', Approval, { timeout: 300 }),
  ]);
  const run = await (await launch([Order])).start(Order);
  await until(run, 'waiting');
  // It goes round this process's own send, so only PostgreSQL can tell of it.
  const message = { id: 'm', at: Date.now(), event: 'approval', values: { json: { event: { by: 'ada' } } } };
  await DBOS.send(run.id, JSON.stringify(message), 'casework');
  while (Object(await run.status()).waits?.[0].event === 'approval') await sleep(5);
  await durable!.close();
  await sleep(400);

  const resumed = (await launch([Order])).run(Order, run.id);
  await resumed.send('late', { by: 'ada' });
  expect([(await resumed.outcome()).value, log]).toEqual([{ event: 'late' }, ['A', 'undo A']]);
});

test("a run goes on whether its records take the shortcut or DBOS's public way", async () => {
  const waits = ['one', 'two'].map((name) => waitFor(name, Approval));
  const Order = flow([logging(log, 'A'), waits[0], logging(log, 'B'), waits[1], Fail]);
  const run = await (await launch([Order])).start(Order);
  expect(shortcuts.findShortcut()).toBeDefined();
  await until(run, 'waiting');

  const lookUp = jest.spyOn(shortcuts, 'findShortcut').mockReturnValue(undefined);
  const second = (await launch([Order])).run(Order, run.id);
  await second.send('one', { by: 'ada' });
  while (Object(await second.status()).waits?.[0].event !== 'two') await sleep(20);
  expect(lookUp).toHaveBeenCalled();
  lookUp.mockRestore();

  const third = (await launch([Order])).run(Order, run.id);
  await third.send('two', { by: 'ada' });
  expect([(await third.outcome()).type, log]).toEqual(['no', ['A', 'B', 'undo B', 'undo A']]);
});

test('close lets the unit at work end, aborts one that takes too long, and undoes nothing', async () => {
  const began = [gate(), gate()];
  const Quick = flow([unit('Quick', [charge(), () => (began[0].open(), sleep(200))]), logging(log, 'Next')]);
  const Slow = unit('Slow', (_, __, call) => (log.push('slow') < 3 ? (began[1].open(), untilAborted(call)) : 1));
  await launch([Quick, Slow]);
  const runs = [await durable!.start(Quick), await durable!.start(Slow)];
  await Promise.all(began.map(({ opened }) => opened));
  const waiting = runs[1].outcome().catch(({ code }) => code);
  await durable!.close({ timeout: 1500 });
  expect([await waiting, log]).toEqual(['closed', ['charge', 'slow']]);
  await expect(durable!.start(Quick)).rejects.toMatchObject({ code: 'closed' });

  await launch([Quick, Slow]);
  await Promise.all([durable!.run(Quick, runs[0].id).outcome(), durable!.run(Slow, runs[1].id).outcome()]);
  expect(log.sort()).toEqual(['Next', 'charge', 'slow', 'slow']);
});

test('an id gives one run, a step may start another, and removing leaves no row', async () => {
  const Child = unit('Child', () => write('child'), { transaction: true });
  const Order = unit('Order', async () => void (await (await durable!.start(Child, {}, {}, { id: 'c' })).outcome()), {
    transaction: true,
  });
  await launch([Order, Child]);
  await pool.query('truncate casework_commits');
  const start = (input: object) => durable!.start(Order, input, {}, { id: "o'; drop table written; --" });
  const runs = await Promise.all([1, 2, 3].map(() => start({ a: 1 })));
  for (const run of runs) expect((await run.outcome()).type).toBe('ok');
  await expect(start({ a: 2 })).rejects.toThrow('is the id of a run with other input');
  expect(await written()).toEqual(['child']);

  expect(await durable!.remove({ endedBefore: new Date(Date.now() - 60_000) })).toBe(0);
  expect(await durable!.remove({ endedBefore: new Date(Date.now() + 1000) })).toBe(2);
  expect((await pool.query('select * from casework_commits')).rows).toEqual([]);
  await expect(runs[0].outcome()).rejects.toMatchObject({ code: 'missing' });
});

test('no table holds a secret in plain text', async () => {
  @UseCase({ transaction: true })
  class SignUp {
    @Attribute(String, { secret: true }) readonly password!: string;
    @Step({ undo: 'back' }) save() {
      return { copy: this.password };
    }
    private back() {
      log.push(this.password);
    }
  }
  const Join = flow([SignUp, waitFor('approval', Approval), Fail]);
  const run = await (await launch([Join], { encryptionKey: 'k'.repeat(32) })).start(Join, { password: 'hunter22' });
  await run.send('approval', { by: 'hunter22' });
  expect([(await run.outcome()).type, log]).toEqual(['no', ['hunter22']]);
  const { rows } = await pool.query(
    "select query_to_xml(format('select * from %I.%I', schemaname, tablename), true, false, '')::text as dump from pg_tables where schemaname in ('dbos', 'public')",
  );
  expect(JSON.stringify(rows)).toContain('aes-256-gcm:');
  expect(JSON.stringify(rows)).not.toContain('hunter22');
});

test('a trace goes on across a restart', async () => {
  const Order = flow([logging(log, 'A'), waitFor('approval', Approval), logging(log, 'B')], { name: 'Order' });
  const engine = new Engine({ middleware: [tracing()] });
  await launch([Order], { engine });
  const run = await inSpan('request', () => durable!.start(Order));
  await until(run, 'waiting');
  await inSpan('start-up', () => launch([Order], { engine }));
  await durable!.run(Order, run.id).send('approval', { by: 'ada' });
  await durable!.run(Order, run.id).outcome();

  expect(paths().filter((path) => path.endsWith('step1'))).toEqual([
    expect.stringMatching(/^request > Order > .*A\.step1$/),
    expect.stringMatching(/^request > Order > .*B\.step1$/),
  ]);
  const traces = spans()
    .filter(({ name }) => name !== 'start-up')
    .map((span) => span.spanContext().traceId);
  expect(new Set(traces).size).toBe(1);
});

test("in Nest, members and their undos get the application's providers, also after a restart", async () => {
  @Injectable()
  class Cards {
    refund = (id: string) => log.push(`refund ${id}`);
  }
  @UseCase({ transaction: true })
  class Charge {
    constructor(
      private readonly cards: Cards,
      private readonly db: TransactionAdapter<Pick<Pool, 'query'>>,
    ) {}
    @Step({ undo: 'refund' }) async charge() {
      await this.db.current.query("insert into written values ('charge')");
      return { id: 'c1' };
    }
    private refund({ id }: { id: string }) {
      this.cards.refund(id);
    }
  }
  const Order = flow([Charge, waitFor('approval', Approval), pauseFor(1), Fail]);

  @Injectable()
  class Runs implements OnApplicationBootstrap, OnModuleDestroy {
    durable!: Durable;
    constructor(private readonly engine: Engine) {}
    async onApplicationBootstrap() {
      this.durable = await Durable.launch([Order], { engine: this.engine, databaseUrl, name: 'nest' });
    }
    onModuleDestroy() {
      return this.durable.close();
    }
  }
  @Module({
    imports: [CaseworkModule.forRoot({ transaction: database, strict: true })],
    providers: [Cards, Runs, ...provideUseCases(Order)],
  })
  class App {}

  const boot = () => NestFactory.createApplicationContext(App, { logger: false, abortOnError: false });
  const first = await boot();
  const run = await first.get(Runs).durable.start(Order);
  await until(run, 'waiting');
  await first.close();

  const second = await boot();
  const resumed = second.get(Runs).durable.run(Order, run.id);
  await resumed.send('approval', { by: 'ada' });
  expect([(await resumed.outcome()).type, log, await written()]).toEqual(['no', ['refund c1'], ['charge']]);
  await second.close();
});

describe('launch refuses', () => {
  const Write = unit('Write', () => undefined, { transaction: true });

  test.each<[string, () => object]>([
    [
      'Give the engine an adapter from casework/transactions',
      () => ({ engine: new Engine({ transaction: (work) => work(0) }) }),
    ],
    ['give it either "databaseUrl"', () => ({ databaseUrl: undefined })],
    ['"pool" is the one of the engine', () => ({ databaseUrl: undefined, pool })],
    ['"takeoverAfter" must be', () => ({ takeoverAfter: 5 })],
    ['"retry" is -1', () => ({ retry: -1 })],
    ['databaseURL', () => ({ databaseURL: 'x' })],
  ])('%s', (message, options) => expect(launch([Write], options())).rejects.toThrow(message));

  test('a second one in the process', async () => {
    await launch([Write]);
    await expect(Durable.launch([Fail], { databaseUrl })).rejects.toThrow('DBOS is running in this process already');
  });

  test('a server that is down, and works once it is back', async () => {
    await server.halt();
    const refused = await launch([Fail], { engine: new Engine() }).catch((error) => error);
    await server.resume();
    expect(refused.message).toMatch(/ECONNREFUSED|Unable to connect/);
    expect((await (await (await launch([Fail])).start(Fail)).outcome()).type).toBe('no');
  });
});
