import { all, Engine, execute, failure, firstOf, flow, Step, UseCase } from 'casework';
import { forPglite } from 'casework/transactions';
import { PGlite } from '@electric-sql/pglite';
import { loggingDriver, oneStep, tick } from '../composition/support/parts';

const pglite = new PGlite();
const database = forPglite(pglite);
const engine = new Engine({ transaction: database });
const Refuse = oneStep('Refuse', () => failure('no'));
let log: string[];

const notes = async () =>
  (await database.current.query<any>('select id from notes order by id')).rows.map(({ id }) => id);
const insert = (id: number) => database.current.query(`insert into notes values (${id})`);
const writing = (id: number) =>
  oneStep(
    `Write${id}`,
    async (_value, _context, call) => {
      await insert(id);
      await tick();
      call.afterCommit(() => log.push(`effect ${id}`));
      call.defer(async () => log.push(`deferred ${id} sees [${await notes()}]`));
    },
    {
      undo: async (_value, _context, call) =>
        log.push(`undo ${id} sees [${await notes()}]${call.transaction ? ' inside' : ''}`),
    },
  );
const atomic = (...members: any[]) => flow(members, { transaction: true });
const alone = (...members: any[]) => flow(members, { transaction: 'savepoint' });
const ignoring = (...useCases: any[]) =>
  oneStep(
    'Ignore',
    async (_value, _context, parent) =>
      void (await Promise.all(useCases.map((each) => execute(each, {}, {}, { parent })))),
  );

beforeAll(() => pglite.exec('create table notes (id integer primary key)'), 120_000);
beforeEach(() => ((log = []), pglite.exec('truncate notes')));
afterAll(() => pglite.close());

describe('a savepoint', () => {
  it('is a transaction when it is outermost', async () => {
    await engine.execute(alone(writing(1), Refuse));
    expect(log).toEqual(['undo 1 sees []', 'deferred 1 sees []']);
  });

  it('is rolled back and undone alone, in the outer transaction, which goes on', async () => {
    await engine.execute(atomic(writing(1), ignoring(alone(writing(2), Refuse)), writing(3)));
    expect(log).toEqual([
      'undo 2 sees [1] inside',
      ...[3, 2, 1].map((id) => `deferred ${id} sees [1,3]`),
      'effect 1',
      'effect 3',
    ]);
  });

  it('is undone with the outer transaction once it has succeeded', async () => {
    await engine.execute(atomic(alone(writing(1)), Refuse));
    expect(log).toEqual(['undo 1 sees []', 'deferred 1 sees []']);
  });

  it('takes turns with siblings that were started by hand', async () => {
    await engine.execute(atomic(ignoring(alone(writing(1)), alone(writing(2), Refuse), alone(writing(3)))));
    expect([await notes(), log[0]]).toEqual([[1, 3], 'undo 2 sees [1] inside']);
  });

  it('is given to each member of firstOf and all', async () => {
    const Failing = flow([writing(1), Refuse]);
    await engine.execute(atomic(firstOf([Failing, writing(2)]), all([Failing, writing(3)])));
    expect(await notes()).toEqual([2, 3]);
  });

  it('is given to each attempt of a step or a use case, so a failed statement spoils nothing', async () => {
    const retry = { attempts: 2, delay: 0 };
    const flaky = (id: number) =>
      jest.fn(() => insert(id)).mockImplementationOnce(() => insert(id).then(() => insert(id)));
    const first = flaky(1);
    @UseCase({ transaction: true })
    class Outer {
      @Step({ retry }) async method() {
        await first();
      }
      @Step(oneStep('Inner', flaky(2), { retry })) inner!: any;
    }
    await engine.execute(Outer).unwrap();
    expect(await notes()).toEqual([1, 2]);
  });

  it('is refused inside a plain transaction function, and taken by one when it is outermost', async () => {
    const plain = new Engine({ transaction: loggingDriver(log) });
    expect(() => plain.verify([atomic(alone(Refuse))])).toThrow(
      /has no savepoints. Write transaction: true, or give the engine an adapter/,
    );
    await plain.execute(alone(Refuse));
    expect(log).toEqual(['begin', 'rollback']);
  });
});
