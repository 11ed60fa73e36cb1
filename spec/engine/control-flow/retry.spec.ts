import {
  AfterCommitError,
  DefinitionError,
  Engine,
  execute,
  executeSync,
  failure,
  flow,
  PreCondition,
  Step,
  UndoError,
  UseCase,
  type StepCall,
} from 'casework';
import { logged, loggingDriver, oneStep, rejectionOf, throwing } from '../composition/support/parts';

const boom = new Error('boom');
const atOnce = (attempts: number, more = {}) => ({ attempts, delay: 0, ...more });
const failing = (times: number, then: () => unknown = () => ({ done: true })) => {
  let calls = 0;
  return () => (++calls <= times ? throwing(boom)() : then());
};

let log: string[];
beforeEach(() => void (log = []));
afterEach(() => void jest.useRealTimers());

describe('retry', () => {
  it('counts the first attempt, and throws what the last one threw', async () => {
    const step = jest.fn(throwing(boom));
    await expect(execute(oneStep('Flaky', step, { retry: atOnce(3) }))).rejects.toBe(boom);
    expect(step).toHaveBeenCalledTimes(3);
  });

  it.each([
    ['a throw', {}, throwing(boom)],
    ['a throw that safe caught', { safe: true }, throwing(boom)],
    ['a returned exception', {}, () => failure(boom)],
  ])('retries %s, and shows each attempt as a transition', async (_, options, first) => {
    const step = jest.fn().mockImplementationOnce(first).mockReturnValue({ done: true });
    const outcome = await execute(oneStep('Flaky', step, { ...options, retry: atOnce(2) }));
    expect(outcome.value).toEqual({ done: true });
    expect(outcome.transitions.map(({ member, type }) => `${member} ${type}`)).toEqual(['run exception', 'run ok']);
  });

  it('does not retry a failure, or an error that "on" refuses', async () => {
    const [refuse, raise] = [jest.fn(() => failure('no')), jest.fn(throwing(boom))];
    const on = jest.fn(() => false);
    expect((await execute(oneStep('Refuse', refuse, { retry: 3 }))).type).toBe('no');
    await expect(execute(oneStep('Raise', raise, { retry: { attempts: 3, on } }))).rejects.toBe(boom);
    expect([refuse.mock.calls.length, raise.mock.calls.length, on.mock.calls]).toEqual([1, 1, [[boom]]]);
  });

  it('retries a pre-condition that threw, with a new instance', async () => {
    const instances = new Set();
    @UseCase({ retry: atOnce(2) })
    class Guarded {
      @PreCondition() allowed() {
        return instances.add(this).size > 1 || throwing(boom)();
      }
      @Step() go() {}
    }
    expect((await execute(Guarded)).status).toBe('success');
  });

  it('leaves nothing of a step that failed: no effect, no data, and no call that it started', async () => {
    const Child = logged(log, 'child');
    const Half = flow([
      oneStep('Give', () => (log.includes('child') ? {} : { stale: 1 })),
      Child,
      oneStep('Flaky', failing(1)),
    ]);
    const flaky = failing(1);
    @UseCase()
    class Outer {
      @Step({ undo: 'never' }) first() {}
      @Step(Half, { retry: atOnce(2) }) half!: any;
      @Step({ retry: atOnce(2) }) async byHand(_value: unknown, _context: unknown, call: StepCall) {
        call.afterCommit(() => log.push('effect'));
        call.defer(() => log.push('deferred'));
        await execute(logged(log, 'started'), {}, {}, { parent: call });
        flaky();
        return { keys: Object.keys(call.data) };
      }
      protected never() {
        log.push('never');
      }
    }
    expect((await execute(Outer)).value).toEqual({ keys: ['done'] });
    expect(log).toEqual([
      'child',
      'undo child',
      'child',
      'started',
      'undo started',
      'deferred',
      'started',
      'deferred',
      'effect',
    ]);
  });

  it('starts a use case that owns its transaction afresh in a new one', async () => {
    const engine = new Engine({ transaction: loggingDriver(log) });
    await engine.execute(
      flow([logged(log, 'a'), oneStep('Flaky', failing(1))], { transaction: true, retry: atOnce(2) }),
    );
    expect(log).toEqual(['begin', 'a', 'rollback', 'undo a', 'begin', 'a', 'commit']);
  });

  it('doubles the delay up to maxDelay, less up to half', async () => {
    jest.useFakeTimers();
    const times: number[] = [];
    const Down = oneStep('Down', () => (times.push(Date.now()), failure(boom)), {
      retry: { attempts: 6, delay: 100, maxDelay: 500 },
    });
    await Promise.all([execute(Down), jest.runAllTimersAsync()]);
    const shares = [100, 200, 400, 500, 500].map((most, index) => (times[index + 1]! - times[index]!) / most);
    expect(shares.filter((share) => !(share >= 0.5 && share <= 1))).toEqual([]);
    expect(shares.some((share) => share < 1)).toBe(true);
  });

  it('stops waiting at an abort, and leaves no timer', async () => {
    jest.useFakeTimers();
    const controller = new AbortController();
    const step = jest.fn(throwing(boom));
    const pending = execute(
      oneStep('Down', step, { retry: { attempts: 3, delay: 60_000 } }),
      {},
      {},
      { signal: controller.signal },
    );
    controller.abort('left');
    await expect(pending).rejects.toBe('left');
    expect([step.mock.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
  });

  const always = { retry: atOnce(3, { on: () => true }) };
  it.each([
    ['a DefinitionError', () => oneStep('Misused', throwing(new DefinitionError('wrong'))), DefinitionError],
    [
      'a failed undo',
      () => flow([oneStep('Stuck', () => 1, { undo: throwing(boom) }), oneStep('No', throwing(boom))]),
      UndoError,
    ],
    ['a failed effect', () => oneStep('Mail', (_v, _c, call) => call.afterCommit(throwing(boom))), AfterCommitError],
  ])('never retries %s', async (_, build, type) => {
    await expect(execute(flow([logged(log, 'once'), build()], always))).rejects.toBeInstanceOf(type);
    expect(log.filter((line) => line === 'once')).toHaveLength(1);
  });

  it.each([
    ['whose fate is unknown', 'ECONNRESET', 1],
    ['that the server refused', '40001', 3],
  ])('retries a commit only if it is known to have failed: one %s', async (_, code, attempts) => {
    const transaction = async (work: any) => {
      await work();
      throw Object.assign(new Error('commit'), { code });
    };
    const step = jest.fn();
    const Outer = flow([oneStep('Write', step, { transaction: true, safe: true })], always);
    expect((await new Engine({ transaction }).execute(Outer)).type).toBe('exception');
    expect(step).toHaveBeenCalledTimes(attempts);
  });

  it('retries at once under executeSync, however often, and refuses a written delay there', () => {
    expect(executeSync(oneStep('Flaky', failing(9_000), { retry: 10_000 })).status).toBe('success');
    expect(() => executeSync(oneStep('Slow', () => 1, { retry: { attempts: 2, delay: 5 } }))).toThrow(
      /Slow: executeSync cannot wait/,
    );
  });

  it('shows middleware each attempt', async () => {
    const engine = new Engine({ middleware: [({ kind, attempt }, next) => (log.push(`${kind} ${attempt}`), next())] });
    await engine.execute(oneStep('Flaky', failing(1), { retry: atOnce(2) }));
    expect(log).toEqual(['useCase 1', 'step undefined', 'useCase 2', 'step undefined']);
  });

  it('is refused inside a transaction that has no savepoints, before any step', async () => {
    const engine = new Engine({ transaction: loggingDriver(log) });
    const Inner = oneStep('Inner', () => 1, { retry: 2 });
    const Outer = flow([logged(log, 'a'), Inner], { name: 'Outer', transaction: true });
    const message = /Outer: Inner has "retry" inside a transaction.*Move "retry" to Outer/;
    expect(() => engine.verify([Outer])).toThrow(message);
    await expect(engine.execute(Outer)).rejects.toThrow(message);
    expect(log).toEqual([]);

    await engine.execute(Inner);
    const ByHand = oneStep('ByHand', (_v, _c, parent) => execute(Inner, {}, {}, { parent }), { transaction: true });
    await expect(engine.execute(ByHand)).rejects.toThrow(/ByHand: Inner has "retry"/);
  });
});

describe('an option that makes no sense', () => {
  it.each([
    [{ retry: -1 }, '"retry" is -1. Give it a whole number from 1'],
    [{ retry: 0 }, '"retry" is 0.'],
    [{ retry: 1.5 }, '"retry" is 1.5.'],
    [{ retry: Infinity }, '"retry" is Infinity.'],
    [{ retry: '3' }, `"retry" is '3'.`],
    [{ retry: null }, '"retry" is null.'],
    [{ retry: {} }, '"retry.attempts" is undefined.'],
    [{ retry: { attempts: 2, delay: -1 } }, '"retry.delay" is -1.'],
    [{ retry: { attempts: 2, maxDelay: Infinity } }, '"retry.maxDelay" is Infinity.'],
    [{ retry: { attempts: 2, on: TypeError } }, '"retry.on" is TypeError. Give it a function'],
    [{ retry: { attempts: 2, backoff: 2 } }, 'there is no option "backoff"'],
    [{ timeout: NaN }, '"timeout" is NaN. Give it milliseconds above 0'],
    [{ timeout: 0 }, '"timeout" is 0.'],
    [{ timeout: 2 ** 31 }, '"timeout" is 2147483648.'],
  ])('is a DefinitionError on a use case, a flow and a step: %j', async (options: any, message) => {
    @UseCase()
    class Stepped {
      @Step(options) go() {}
    }
    for (const useCase of [Stepped, oneStep('Whole', () => 1, options), flow([oneStep('Fine', () => 1)], options)]) {
      const error = await rejectionOf(execute(useCase));
      expect(error).toBeInstanceOf(DefinitionError);
      expect(error.message).toContain(message);
    }
  });
});
