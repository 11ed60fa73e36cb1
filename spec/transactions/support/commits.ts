import { DefinitionError, execute, firstOf, flow } from 'casework';
import { oneStep, rejectionOf, throwing } from '../../engine/composition/support/parts';
import { atomic, boom, gate, Refuse, wordsOf, type Notebook, type Subject } from './subject';

/** A success is a real commit, and `current` is the caller's own transaction or none. */
export function itCommits(subject: () => Subject, { log, sql, notes, insert, run, writing, Swallow }: Notebook) {
  it('commits a success, and only then runs the effects', async () => {
    expect((await run(atomic(writing(1), writing(2), oneStep('Read', notes)))).value).toEqual([1, 2]);
    expect(log).toEqual(['effect 1 sees [1,2]', 'effect 2 sees [1,2]']);
  });

  it('rolls a failure back, and only then undoes', async () => {
    expect((await run(atomic(writing(1), writing(2), Refuse))).type).toBe('no');
    expect(log).toEqual(['undo 2 sees []', 'undo 1 sees []']);
  });

  it('rolls a throw back, and hands it on unchanged', async () => {
    await expect(run(atomic(writing(1), oneStep('Throw', throwing(boom))))).rejects.toBe(boom);
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('gives a step the same handle as `current`', async () => {
    const Compare = oneStep('Compare', (_input, _context, call) => ({
      same: call.transaction === subject().database.current,
    }));
    expect((await run(atomic(Compare))).value).toEqual({ same: true });
  });

  it('throws, undoes and drops the effects when a step has caught a failed statement', async () => {
    await expect(run(atomic(writing(1), Swallow))).rejects.toThrow(/one of its statements failed/);
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('reports no success when a step has rolled back by hand', async () => {
    const RollBack = oneStep('RollBack', async () => void (await sql('rollback')));
    await expect(run(atomic(writing(1), RollBack))).rejects.toThrow(/Casework did not send/);
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('throws and undoes when a deferred constraint fails at the commit', async () => {
    expect(wordsOf(await rejectionOf(run(atomic(writing(1), writing(1)))))).toMatch(/duplicate key|unique/i);
    expect(log).toEqual(['undo 1 sees []', 'undo 1 sees []']);
  });

  it('knows that a refused commit wrote nothing', async () => {
    let scope: any;
    const twice = async (_handle: unknown, given?: unknown) => ((scope = given), await insert(1), insert(1));
    await rejectionOf(subject().database(twice));
    expect(scope.commitUnknown).toBe(false);
  });

  it("runs the engine's own SQL, with parameters, in the transaction", async () => {
    const text = `it's ? $1 "x"`;
    let rows: unknown[] = [];
    const work = async (_handle: unknown, scope?: any) => {
      await scope.query('insert into notes values ($1)', [1]);
      rows = [
        await scope.query('update notes set id = $2::int where id = $1::int returning id as note_id', [1, 2]),
        await scope.query('select $1::text as text', [text]),
      ];
      throw boom;
    };
    await expect(subject().database(work)).rejects.toBe(boom);
    expect([rows, await notes()]).toEqual([[[{ note_id: 2 }], [{ text }]], []]);
  });

  it("commits only the winner's writes in a firstOf", async () => {
    await run(firstOf([atomic(writing(1), Refuse), atomic(writing(2))]));
    expect(log).toEqual(['undo 1 sees []', 'effect 2 sees [2]']);
  });

  it('joins a nested transaction, and a call with a parent, to the outer one', async () => {
    const ByHand = oneStep('ByHand', (_input, _context, parent) => execute(atomic(writing(2)), {}, {}, { parent }));
    await run(atomic(atomic(writing(1)), ByHand, Refuse));
    expect(await notes()).toEqual([]);
    await run(atomic(atomic(writing(1)), ByHand));
    expect(await notes()).toEqual([1, 2]);
  });

  it('refuses a late call whose parent was rolled back', async () => {
    let parent: any;
    await run(
      atomic(
        oneStep('Keep', (_input, _context, call) => void (parent = call)),
        Refuse,
      ),
    );
    await rejectionOf(execute(atomic(writing(1)), {}, {}, { parent }));
    expect([log, await notes()]).toEqual([[], []]);
  });

  it('runs deferred functions outside the transaction', async () => {
    const Defer = oneStep('Defer', (_input, _context, call) => void call.defer(() => insert(7)));
    await run(atomic(writing(1), Defer, Refuse));
    expect(await notes()).toEqual([7]);
  });

  describe.each([
    ['committed', []],
    ['rolled back', [Refuse]],
  ])('for work that outlives a transaction that is %s', (_, last) => {
    it('makes `current` throw', async () => {
      const later = gate();
      let late!: Promise<any>;
      await run(
        atomic(
          oneStep('Start', () => void (late = rejectionOf(later.opened.then(() => insert(9))))),
          ...last,
        ),
      );
      later.open();
      expect([(await late).message, await notes()]).toEqual([expect.stringMatching(/has ended/), []]);
    });

    it("lets no kept handle write into the next call's transaction", async () => {
      let kept: unknown;
      await run(
        atomic(
          oneStep('Keep', () => void (kept = subject().database.current)),
          ...last,
        ),
      );
      await run(atomic(oneStep('Next', () => rejectionOf(subject().query(kept, 'insert into notes values (9)')))));
      expect(await notes()).toEqual([]);
    });
  });
}

/** Every adapter but `forCls`, which hands them to its host, takes the same options. */
export function itReadsOptions({ log, sql, run, writing }: Notebook) {
  const Show = oneStep('Show', () => sql("select current_setting('transaction_isolation') as level"));

  it.each(['repeatable read', 'REPEATABLE READ', 'RepeatableRead'])('takes the level %s', async (isolationLevel) => {
    const { value } = await run(flow([Show], { transaction: { isolationLevel } }));
    expect(value).toEqual([{ level: 'repeatable read' }]);
  });

  it.each([{ isolation: 'serializable' }, { isolationLevel: 'serializable; drop table notes' }])(
    'refuses %j',
    async (transaction) => {
      const error = await rejectionOf(run(flow([writing(1)], { transaction })));
      expect([error instanceof DefinitionError, error.message, log]).toEqual([
        true,
        expect.stringMatching(/one of: (isolationLevel|read uncommitted)/),
        [],
      ]);
    },
  );
}
