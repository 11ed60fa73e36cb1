import { all, execute, firstOf, flow, parallel } from 'casework';
import { oneStep, rejectionOf, throwing, tick } from '../../engine/composition/support/parts';
import { atomic, boom, gate, Refuse, savepoint, wordsOf, type Notebook, type Subject } from './subject';

/** A savepoint fails alone, and takes nothing of anybody else's with it. */
export function itKeepsSavepoints(
  subject: () => Subject,
  { log, notes, insert, run, writing, Swallow, Read }: Notebook,
) {
  /** Calls a use case by hand, and goes on however it ends. */
  const trying = (useCase: any) =>
    oneStep('Try', (_input, _context, parent) =>
      execute(useCase, {}, {}, { parent }).then(
        () => undefined,
        (error) => void log.push(`caught ${error.message.slice(0, 29)}`),
      ),
    );

  it('is a transaction when it is outermost', async () => {
    await run(savepoint(writing(1), Refuse));
    await run(savepoint(writing(2)));
    expect(log).toEqual(['undo 1 sees []', 'effect 2 sees [2]']);
  });

  it('is rolled back alone, and undone inside the outer transaction', async () => {
    await run(atomic(writing(1), trying(savepoint(writing(2), Refuse)), writing(3)));
    expect(log).toEqual(['undo 2 sees [1]', 'effect 1 sees [1,3]', 'effect 3 sees [1,3]']);
  });

  it('nests', async () => {
    const Inner = savepoint(writing(3), oneStep('Throw', throwing(boom)));
    const Middle = savepoint(writing(2), trying(Inner), trying(savepoint(writing(4))));
    await run(atomic(writing(1), Middle, trying(savepoint(writing(5), savepoint(writing(6)), Refuse))));
    expect(await notes()).toEqual([1, 2, 4]);
    expect(log.slice(0, 4)).toEqual(['undo 3 sees [1,2]', 'caught boom', 'undo 6 sees [1,2,4]', 'undo 5 sees [1,2,4]']);
  });

  it('is rolled back with the outer transaction after it has succeeded', async () => {
    await run(atomic(savepoint(writing(1)), Refuse));
    expect(log).toEqual(['undo 1 sees []']);
  });

  it('saves the outer transaction from a failed statement', async () => {
    await run(atomic(writing(1), trying(savepoint(writing(2), Swallow))));
    expect(log).toEqual(['undo 2 sees [1]', 'caught The transaction cannot commit', 'effect 1 sees [1]']);
  });

  it('is given to each member of firstOf and all', async () => {
    await run(atomic(firstOf([flow([writing(1), Refuse]), writing(2)]), all([flow([writing(3), Refuse]), writing(4)])));
    expect(await notes()).toEqual([2, 4]);
  });

  it('is given to each attempt of a retry', async () => {
    let attempts = 0;
    const Flaky = oneStep('Flaky', async () => void (await insert(10 + ++attempts), attempts < 3 && throwing(boom)()), {
      retry: { attempts: 3, delay: 1 },
    });
    await run(atomic(writing(1), Flaky));
    expect(await notes()).toEqual([1, 13]);
  });

  it('makes siblings take turns, in parallel and by hand', async () => {
    const slow = (id: number, ...last: any[]) => savepoint(writing(id), oneStep('Wait', tick), ...last);
    const ByHand = oneStep('ByHand', async (_input, _context, parent) => {
      const calls = [slow(1), slow(2, Refuse), slow(3), slow(4, Refuse), slow(5)];
      await Promise.all(calls.map((useCase) => execute(useCase, {}, {}, { parent })));
    });
    await run(atomic(ByHand, parallel([slow(6), trying(slow(7, Refuse)), writing(8)])));
    expect(await notes()).toEqual([1, 3, 5, 6, 8]);
  });

  it.each([
    ['`current`', () => () => subject().database.current],
    [
      'a kept handle',
      (kept = subject().database.current) =>
        () =>
          kept,
    ],
  ])("makes %s throw for the outer transaction's other work", async (_, handleFor) => {
    const [inside, tried] = [gate(), gate()];
    const Hold = oneStep('Hold', () => (inside.open(), tried.opened));
    const Both = oneStep('Both', async (_input, _context, parent) => {
      const handle = handleFor();
      const inner = Promise.resolve(execute(savepoint(Hold, Refuse), {}, {}, { parent }));
      await inside.opened;
      const write = async () => subject().query(handle(), 'insert into notes values (1)');
      log.push(wordsOf(await rejectionOf(write()).finally(tried.open)));
      await inner;
      await insert(2);
    });
    await run(atomic(Both));
    expect([log, await notes()]).toEqual([[expect.stringMatching(/savepoint is open/)], [2]]);
  });

  it('lets work that outlives it write only if it was kept', async () => {
    const later = gate();
    const late: Promise<unknown>[] = [];
    const leaving = (id: number) => oneStep('Leave', () => void late.push(later.opened.then(() => insert(id))));
    const Settle = oneStep('Settle', async () => {
      later.open();
      log.push(...(await Promise.allSettled(late)).map(({ status }) => status));
    });
    await run(atomic(savepoint(leaving(1)), trying(savepoint(leaving(2), Refuse)), Settle));
    expect([log, await notes()]).toEqual([['fulfilled', 'rejected'], [1]]);
  });

  it('is found by a call with a parent that comes from another async context', async () => {
    const [asked, answered] = [gate<any>(), gate<unknown>()];
    void asked.opened.then((parent) => answered.open(execute(flow([writing(1), Read]), {}, {}, { parent }).unwrap()));
    const Ask = oneStep(
      'Ask',
      async (_input, _context, call) => (asked.open(call), log.push(`${await answered.opened}`)),
    );
    await run(atomic(savepoint(writing(2), Ask), Refuse));
    expect([log[0], await notes()]).toEqual(['1,2', []]);
  });
}
