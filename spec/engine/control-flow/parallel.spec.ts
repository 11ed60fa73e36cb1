import { Engine, execute, executeSync, failure, flow, parallel, UndoError } from 'casework';
import { logged, loggingDriver, oneStep, throwing, tick, untilAborted } from '../composition/support/parts';

const boom = new Error('boom');
const later = (then: () => unknown) => () => tick().then(then);
const onAbort = (then: (signal: AbortSignal) => unknown) => (_value: unknown, _context: unknown, call: any) =>
  untilAborted(call).then(() => then(call.signal));

let log: string[];
beforeEach(() => void (log = []));

describe('parallel', () => {
  it('runs all at once on the same data, and merges in the order of the list', async () => {
    const A = logged(
      log,
      'a',
      later(() => (log.push('a ends'), { a: 1, shared: 'a' })),
    );
    const B = logged(log, 'b', (_v, _c, { data }) => ({ saw: Object.keys(data), shared: 'b' }));
    const Read = oneStep('Read', (_v, _c, { data }) => log.push(JSON.stringify(data)) && undefined);
    const outcome = await execute(flow([parallel([A, B, oneStep('Quiet', () => undefined)]), Read]), { given: 0 });
    expect(outcome.value).toEqual({ a: 1, shared: 'b', saw: ['given'] });
    expect(log).toEqual(['a', 'b', 'a ends', '{"given":0,"a":1,"shared":"b","saw":["given"]}']);
    expect(outcome.transitions.map(({ useCase }) => useCase.name)).toEqual(['a', 'b', 'Quiet', 'Read']);
  });

  it('keeps a key named __proto__ a key', async () => {
    const { value } = await execute(parallel([oneStep('Parse', () => JSON.parse('{"__proto__":{"admin":true}}'))]));
    expect(Object(value).admin).toBeUndefined();
  });

  it('aborts the others at the first failure, waits for them, and undoes those that completed', async () => {
    const members = [
      logged(log, 'done'),
      logged(log, 'stubborn', onAbort(later(() => undefined))),
      logged(
        log,
        'stopped',
        onAbort((signal) => signal.throwIfAborted()),
      ),
      logged(
        log,
        'second',
        onAbort(() => failure('second')),
      ),
      logged(
        log,
        'first',
        later(() => failure('first')),
      ),
    ];
    expect((await execute(parallel(members, { safe: true }))).type).toBe('first');
    expect(log.slice(5)).toEqual(['undo stubborn', 'undo done']);
  });

  it('does not let a failure hide what a sibling threw', async () => {
    const Refuse = oneStep(
      'Refuse',
      later(() => failure('no')),
    );
    await expect(execute(parallel([oneStep('Crash', onAbort(throwing(boom))), Refuse]))).rejects.toBe(boom);

    const Stuck = flow([
      oneStep(
        'Stuck',
        onAbort(() => 1),
        { undo: throwing(boom) },
      ),
      Refuse,
    ]);
    await expect(execute(parallel([Stuck, oneStep('Crash', later(throwing(boom)))]))).rejects.toBeInstanceOf(UndoError);
  });

  it("hands the caller's abort to every member", async () => {
    const controller = new AbortController();
    const Wait = oneStep(
      'Wait',
      onAbort((signal) => signal.throwIfAborted()),
    );
    const pending = execute(parallel([logged(log, 'a'), Wait, Wait]), {}, {}, { signal: controller.signal });
    controller.abort('left');
    await expect(pending).rejects.toBe('left');
    expect(log).toEqual(['a', 'undo a']);
  });

  function counting() {
    const count = { now: 0, most: 0, all: 0 };
    const Member = oneStep('Member', async () => {
      count.all++;
      count.most = Math.max(count.most, ++count.now);
      await tick();
      count.now--;
    });
    return { count, members: Array(10).fill(Member) };
  }

  it('holds to its concurrency, and starts nobody after a failure', async () => {
    const { count, members } = counting();
    await execute(parallel(members, { concurrency: 3 }));
    expect(count).toEqual({ now: 0, most: 3, all: 10 });
    await execute(parallel([members[0], oneStep('Refuse', async () => failure('no')), ...members], { concurrency: 2 }));
    expect(count.all).toBe(11);
  });

  it('takes turns inside a transaction', async () => {
    const { count, members } = counting();
    await new Engine({ transaction: loggingDriver(log) }).execute(parallel(members, { transaction: true }));
    expect([count.most, log]).toEqual([1, ['begin', 'commit']]);
  });

  it('runs the effects in the order of the list', async () => {
    const mailing = (name: string, wait: () => unknown) =>
      oneStep(name, async (_v, _c, call) => (await wait(), call.afterCommit(() => log.push(name))));
    await execute(parallel([mailing('slow', tick), mailing('quick', () => 0)]));
    expect(log).toEqual(['slow', 'quick']);
  });

  it('works under executeSync, and with 10,000 members', async () => {
    let next = 0;
    const members = Array(10_000).fill(oneStep('Give', () => ({ [`k${next++}`]: true })));
    expect(Object.keys(executeSync(parallel(members)).value as object)).toHaveLength(10_000);
  });

  it('warns of a value that it cannot merge', async () => {
    const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const Mixed = parallel([oneStep('List', () => [1]), oneStep('Give', () => ({ a: 1 }))], { name: 'Mixed' });
    expect((await execute(Mixed)).value).toEqual({ a: 1 });
    expect(emit.mock.calls).toEqual([
      [expect.stringMatching(/^Mixed: List gave .* cannot merge/), { type: 'CaseworkWarning', code: 'unmergedResult' }],
    ]);
    emit.mockRestore();
  });

  it.each([0, -1, 1.5, NaN, '2'])('refuses the concurrency %p', async (concurrency: any) => {
    await expect(execute(parallel([oneStep('A', () => 1)], { concurrency }))).rejects.toThrow(
      /"concurrency" is .* Give it a whole number/,
    );
  });
});
