import { PGlite } from '@electric-sql/pglite';
import {
  AfterCommitError,
  DefinitionError,
  Engine,
  execute,
  executeSync,
  failure,
  flow,
  parallel,
  Step,
  UseCase,
  type StepCall,
} from 'casework';
import { testEngine } from 'casework/testing';
import { forPglite } from 'casework/transactions';
import { once } from 'node:events';
import { logged, loggingDriver, oneStep, rejectionOf, throwing, tick } from '../composition/support/parts';

const retry = { attempts: 3, delay: 0 };
const Refuse = oneStep('Refuse', () => failure('no'));
let log: string[];

beforeEach(() => void (log = []));

describe('work that may have committed is not retried', () => {
  const lost = () => new Error('The connection was lost');
  const losingCommit = () => new Engine({ transaction: (work) => work('handle').then(throwing(lost())) });

  it('when a sibling in parallel threw first', async () => {
    const Write = logged(log, 'write', () => tick().then(tick), { transaction: true });
    const Flaky = oneStep('Flaky', () => tick().then(throwing(new Error('Flaky'))));
    const error = await rejectionOf(losingCommit().execute(parallel([Write, Flaky], { retry }) as any));
    expect([error.message, log]).toEqual([lost().message, ['write', 'undo write']]);
  });

  it.each([
    ['unwrap', (pending: any) => pending.unwrap()],
    [
      'the step',
      (pending: any) => pending.then(({ value }: any) => throwing(new Error('Failed', { cause: value.exception }))()),
    ],
  ])('when %s has wrapped its error', async (_, wrap) => {
    const Write = oneStep('Write', () => void log.push('write'), { transaction: true, safe: true });
    const Outer = oneStep('Outer', (_value, _context, parent) => wrap(execute(Write, {}, {}, { parent })), { retry });
    await rejectionOf(losingCommit().execute(Outer));
    expect(log).toEqual(['write']);
  });

  it('though an error that is its own cause is', async () => {
    const error = new Error('Round');
    await rejectionOf(execute(logged(log, 'try', throwing(Object.assign(error, { cause: error })), { retry })));
    expect(log).toHaveLength(3);
  });

  it.each([
    ['throws', throwing(new Error('No logger')), ['No mail', 'No logger']],
    ['rejects', () => Promise.reject(new Error('No logger')), ['No mail', 'No logger']],
    ['throws its error on', (error: unknown) => throwing(error)(), ['No mail']],
  ])('when onEffectError %s', async (_, onEffectError, messages) => {
    const Mail = logged(log, 'write', (_value, _context, call) => call.afterCommit(throwing(new Error('No mail'))), {
      retry,
    });
    const error = await rejectionOf(new Engine({ onEffectError }).execute(Mail));
    expect(error).toBeInstanceOf(AfterCommitError);
    expect([error.errors.map(({ message }: Error) => message), log]).toEqual([messages, ['write']]);
  });
});

it('andThen, on a call that a step starts, has keys of its own that are the same in each attempt', async () => {
  const Charge = oneStep('Charge', (_value, _context, { key }) => void log.push(key));
  const Outer = oneStep(
    'Outer',
    async (_value, _context, parent) => {
      const first: any = await execute(Charge, {}, {}, { parent });
      await first.andThen(Charge).andThen(Charge);
      await first.andThen(Charge);
      throw new Error('Again');
    },
    { retry: { attempts: 2, delay: 0 } },
  );
  await rejectionOf(execute(Outer));
  expect(new Set(log).size).toBe(4);
  expect(log.slice(4)).toEqual(log.slice(0, 4));
});

it("a use case's timeout aborts a call that it started and did not await", async () => {
  const Wait = oneStep('Wait', (_value, _context, { signal }) =>
    once(signal, 'abort').then(() => log.push(signal.reason.name)),
  );
  const Start = oneStep('Start', (_value, _context, parent) => void execute(Wait, {}, {}, { parent }), { timeout: 5 });
  expect([(await execute(Start)).type, log]).toEqual(['ok', ['TimeoutError']]);
}, 5000);

describe('a call that starts late', () => {
  it('is refused while its parent is still rolling back', async () => {
    let parent!: StepCall;
    let late!: Promise<Error>;
    const Late = logged(log, 'late');
    const engine = new Engine({
      transaction: (work) => work('handle').finally(() => void (late = rejectionOf(execute(Late, {}, {}, { parent })))),
    });
    await engine.execute(
      oneStep('Fail', (_value, _context, call) => ((parent = call), failure('no')), { transaction: true }),
    );
    expect([(await late).message, log]).toEqual([expect.stringContaining('rolled back'), []]);
  });

  it.each([
    ['succeeds', undefined, ['late', 'effect']],
    ['fails', failure('no'), ['late', 'undo late']],
  ])('from a member of parallel that has ended is waited for, when a sibling %s', async (_, ending, expected) => {
    let parent!: StepCall;
    const Late = logged(log, 'late', (_value, _context, call) =>
      tick().then(() => call.afterCommit(() => log.push('effect'))),
    );
    const Quick = oneStep('Quick', (_value, _context, call) => void (parent = call));
    const Slow = oneStep('Slow', () =>
      tick().then(() => (void execute(Late, {}, {}, { parent }).catch(() => {}), ending)),
    );
    await execute(parallel([Quick, Slow]) as any);
    expect(log).toEqual(expected);
  });
});

describe('a use case that is held back is refused before the commit', () => {
  @UseCase()
  class Forgetful {
    userRequired() {
      return false;
    }
    @Step() send() {}
  }
  const holding = (useCase: any, options = {}) =>
    logged(log, 'write', (_value, _context, call) => call.afterCommit(useCase, {}), options);

  it('by a strict engine', async () => {
    const engine = new Engine({ strict: true, transaction: loggingDriver(log) });
    expect(await rejectionOf(engine.execute(holding(Forgetful, { transaction: true })))).toBeInstanceOf(
      DefinitionError,
    );
    expect(log).toEqual(['begin', 'write', 'rollback']);
  });

  it('by an engine that cannot serve it', async () => {
    const error = await rejectionOf(execute(holding(flow([Refuse], { transaction: true }))));
    expect(error.message).toMatch(/needs a transaction/);
  });
});

describe('in a savepoint', () => {
  const pglite = new PGlite();
  const database = forPglite(pglite);
  const engine = new Engine({ transaction: database });
  const insert = async (id: number) => void (await database.current.query(`insert into notes values (${id})`));
  const notes = async () => (await pglite.query<any>('select id from notes order by id')).rows.map(({ id }) => id);
  const starting = (useCase: any, ...later: any[]): any =>
    flow(
      [
        oneStep(
          'Start',
          async (_value, _context, parent) => void log.push((await execute(useCase, {}, {}, { parent })).type),
        ),
        ...later,
      ],
      { transaction: true },
    );
  const undoneBy = (useCase: any) =>
    flow(
      [
        oneStep('Charge', () => insert(1), {
          undo: (_value, _context, parent) => execute(useCase, {}, {}, { parent }),
        }),
        Refuse,
      ],
      { transaction: 'savepoint' },
    );
  const refund = (options = {}) =>
    logged(
      log,
      'refund',
      (_value, _context, call) => (
        call.afterCommit(() => log.push('effect')),
        call.defer(() => log.push('deferred')),
        insert(2)
      ),
      options,
    );

  beforeAll(() => pglite.exec('create table notes (id integer primary key)'), 120_000);
  beforeEach(() => pglite.exec('truncate notes'));
  afterAll(() => pglite.close());

  it('a safe use case makes an outcome of a release that is refused, as it does of a commit', async () => {
    const Swallow = logged(
      log,
      'write',
      () =>
        insert(1)
          .then(() => insert(1))
          .catch(() => {}),
      { transaction: 'savepoint', safe: true },
    );
    await engine
      .execute(
        starting(
          Swallow,
          oneStep('Write', () => insert(2)),
        ),
      )
      .unwrap();
    expect([log, await notes()]).toEqual([['write', 'undo write', 'exception'], [2]]);
  });

  it('executeSync is refused before anything is sent', async () => {
    const Outer = oneStep(
      'Outer',
      async (_value, _context, parent) => {
        expect(() => executeSync(refund({ transaction: 'savepoint' }), {}, {}, { parent })).toThrow(/executeSync/);
        for (const id of [3, 4]) await insert(id);
      },
      { transaction: true },
    );
    await engine.execute(Outer).unwrap();
    expect([log, await notes()]).toEqual([[], [3, 4]]);
  });

  it.each([{}, { transaction: 'savepoint' }])(
    'a call with %j is refused the parent of a step outside',
    async (options) => {
      const Outer = oneStep(
        'Outer',
        (_value, _context, parent) => {
          const Inner = oneStep('Inner', () => execute(refund(options), {}, {}, { parent }), {
            transaction: 'savepoint',
          });
          return execute(Inner, {}, {}, { parent });
        },
        { transaction: true },
      );
      const error = await rejectionOf(engine.execute(Outer));
      expect([error.name, log, await notes()]).toEqual(['DefinitionError', [], []]);
      expect(error.message).toMatch(/^Outer\.\w+: .*from inside a savepoint/);
    },
    5000,
  );

  it('strict refuses a second transaction, behind one on another database', async () => {
    const [first, other] = [
      new Engine({ strict: true, transaction: database }),
      testEngine([], { fakeTransactions: true }),
    ];
    const on = (next: Engine, useCase: any) =>
      oneStep('Pass', (_value, _context, parent) => next.execute(useCase, {}, {}, { parent }), { transaction: true });
    const error = await rejectionOf(first.execute(on(other, on(first, refund({ transaction: true })))));
    expect([error.message, log]).toEqual([expect.stringContaining('on another database lies between'), []]);
  }, 5000);

  describe('a call that an undo starts', () => {
    it.each([{}, { transaction: true }, { transaction: 'savepoint' }, { retry }])(
      'is in the outer transaction, with %j',
      async (options) => {
        await engine.execute(starting(undoneBy(refund(options)))).unwrap();
        expect([log, await notes()]).toEqual([['refund', 'no', 'deferred', 'effect'], [2]]);
      },
      5000,
    );

    it('is rolled back with that, but never undone', async () => {
      await engine.execute(starting(undoneBy(refund()), Refuse));
      expect([log, await notes()]).toEqual([['refund', 'no', 'deferred'], []]);
    }, 5000);

    it('is undone if it fails itself', async () => {
      const error = await rejectionOf(engine.execute(starting(undoneBy(flow([refund(), Refuse])))));
      expect([error.name, log, await notes()]).toEqual(['UndoError', ['refund', 'undo refund', 'deferred'], []]);
    }, 5000);
  });
});
