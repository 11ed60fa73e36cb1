import { Engine, execute, failure, firstOf, flow, type Call } from 'casework';
import { oneStep, rejectionOf, throwing } from './parts';

export interface Driver {
  readonly engine: Engine;
  /** Runs a statement on a transaction's handle or, given none, outside any transaction. */
  query(text: string, handle?: any): Promise<any[]>;
}

/** What every real driver must do with its adapter. */
export function itKeepsTransactions(driver: () => Driver) {
  const boom = new Error('boom');
  const Refuse = oneStep('Refuse', () => failure('no'));
  let log: string[];

  const notes = async (handle?: unknown) =>
    (await driver().query('select id from notes order by id', handle)).map(({ id }) => id);
  const insert = (id: number, { transaction }: Call) => driver().query(`insert into notes values (${id})`, transaction);
  const writing = (id: number) =>
    oneStep(
      `Write${id}`,
      async (_input, _context, call) => {
        await insert(id, call);
        call.afterCommit(async () => log.push(`effect ${id} sees [${await notes(call.transaction)}]`));
      },
      { undo: async (_value, _context, call) => log.push(`undo ${id} sees [${await notes(call.transaction)}]`) },
    );
  const atomic = (...members: any[]) => flow(members, { transaction: true });
  const run = (useCase: any, options = {}) => driver().engine.execute(useCase, {}, {}, options);

  beforeEach(async () => {
    log = [];
    await driver().query('drop table if exists notes');
    // The key is checked only by the commit, which a test can thus make fail.
    await driver().query('create table notes (id integer unique deferrable initially deferred)');
  });

  it('commits a success, and only then runs the effects', async () => {
    const Read = oneStep('Read', (_input, _context, { transaction }) => notes(transaction));
    expect((await run(atomic(writing(1), writing(2), Read))).value).toEqual([1, 2]);
    expect(log).toEqual(['effect 1 sees [1,2]', 'effect 2 sees [1,2]']);
  });

  it('rolls a failure back, and only then undoes', async () => {
    expect((await run(atomic(writing(1), writing(2), Refuse))).type).toBe('no');
    expect(log).toEqual(['undo 2 sees []', 'undo 1 sees []']);
  });

  it('rolls a throw back, safe or not, and hands it on unchanged', async () => {
    const Work = atomic(writing(1), oneStep('Throw', throwing(boom)));
    await expect(run(Work)).rejects.toBe(boom);
    expect((await run(flow([Work], { safe: true }))).value.exception).toBe(boom);
    expect(log).toEqual(['undo 1 sees []', 'undo 1 sees []']);
  });

  it("rolls back on the database's own error", async () => {
    const Divide = oneStep('Divide', (_input, _context, { transaction }) =>
      driver().query('select 1 / 0', transaction),
    );
    expect((await rejectionOf(run(atomic(writing(1), Divide)))).message).toMatch(/division by zero/);
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('rolls an abort back', async () => {
    const controller = new AbortController();
    const Work = atomic(
      writing(1),
      oneStep('Abort', () => controller.abort(boom)),
      writing(2),
    );
    await expect(run(Work, { signal: controller.signal })).rejects.toBe(boom);
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('throws and undoes when the commit is refused', async () => {
    expect((await rejectionOf(run(atomic(writing(1), writing(1))))).message).toMatch(/duplicate key/);
    expect(log).toEqual(['undo 1 sees []', 'undo 1 sees []']);
  });

  it('reports no success when a step has caught an error that spoiled the transaction', async () => {
    const Swallow = oneStep('Swallow', (_input, _context, { transaction }) =>
      driver()
        .query('select 1 / 0', transaction)
        .catch(() => 0),
    );
    await rejectionOf(run(atomic(writing(1), Swallow)));
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('joins a nested transaction, and a call with a parent, to the outer one', async () => {
    const ByHand = oneStep('ByHand', (_input, _context, parent) => execute(atomic(writing(2)), {}, {}, { parent }));
    await run(atomic(atomic(writing(1)), ByHand, Refuse));
    expect(await notes()).toEqual([]);
    await run(atomic(atomic(writing(1)), ByHand));
    expect(await notes()).toEqual([1, 2]);
  });

  it('commits nothing when a step ignores the failure of a call that it started', async () => {
    const Ignore = oneStep(
      'Ignore',
      async (_input, _context, parent) => void (await execute(atomic(writing(2), Refuse), {}, {}, { parent })),
    );
    await expect(run(atomic(writing(1), Ignore))).rejects.toThrow(/cannot commit/);
    expect(log).toEqual(['undo 2 sees []', 'undo 1 sees []']);
  });

  it("keeps a nested flow's own transaction, whose commit only an undo can take back", async () => {
    await run(flow([atomic(writing(1)), atomic(writing(2), Refuse)]));
    expect(log).toEqual(['undo 2 sees [1]', 'undo 1 sees [1]']);
  });

  it("commits only the winner's writes in a firstOf", async () => {
    await run(firstOf([atomic(writing(1), Refuse), atomic(writing(2))]));
    expect(log).toEqual(['undo 1 sees []', 'effect 2 sees [2]']);
  });

  it('keeps more concurrent calls apart than a pool has connections', async () => {
    const ids = Array.from({ length: 40 }, (_, id) => id);
    await Promise.all(ids.map((id) => run(id % 2 ? atomic(writing(id), Refuse) : atomic(writing(id)))));
    expect(await notes()).toEqual(ids.filter((id) => id % 2 === 0));
  });
}
