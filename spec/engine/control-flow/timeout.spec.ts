import { Engine, execute, executeSync, failure, flow, Step, TimeoutError, UseCase, type StepCall } from 'casework';
import { getEventListeners } from 'node:events';
import { logged, loggingDriver, oneStep, rejectionOf, tick, untilAborted } from '../composition/support/parts';

const boom = new Error('boom');
const hanging = (_value: unknown, _context: unknown, call: any) => untilAborted(call).then(() => Promise.reject(boom));

let log: string[];
beforeEach(() => void (log = []));

describe('timeout', () => {
  it('aborts the signal, and makes a TimeoutError of what is then thrown', async () => {
    const error = await rejectionOf(execute(flow([logged(log, 'a'), oneStep('Slow', hanging, { timeout: 1 })])));
    expect(error).toBeInstanceOf(TimeoutError);
    expect([error.message, error.cause, log]).toEqual(['Slow took longer than 1 ms.', boom, ['a', 'undo a']]);
  });

  it('lets an attempt stand that completes late, and gives the next step a fresh signal', async () => {
    @UseCase()
    class Late {
      @Step({ timeout: 1 }) async slow(_value: unknown, _context: unknown, call: StepCall) {
        await untilAborted(call);
      }
      @Step() next(_value: unknown, _context: unknown, { signal }: StepCall) {
        return { signal };
      }
    }
    expect((await execute(Late)).value).toEqual({ signal: undefined });
  });

  it('keeps a late failure, and a throw that comes in time', async () => {
    const Late = oneStep('Late', (_v, _c, call) => untilAborted(call).then(() => failure('no')), { timeout: 1 });
    expect((await execute(Late)).type).toBe('no');
    await expect(execute(oneStep('Early', () => Promise.reject(boom), { timeout: 60_000 }))).rejects.toBe(boom);
  });

  it('starts no further member of a flow, and undoes the one that completed late', async () => {
    const Flow = flow([logged(log, 'a', (_v, _c, call) => untilAborted(call)), logged(log, 'b')], { timeout: 1 });
    await expect(execute(Flow)).rejects.toBeInstanceOf(TimeoutError);
    expect(log).toEqual(['a', 'undo a']);
  });

  it.each([
    ['its own', () => oneStep('Slow', hanging, { timeout: 1, safe: true })],
    ['an outer', () => flow([oneStep('Slow', hanging, { timeout: 1 })], { safe: true })],
    ['an inner', () => flow([oneStep('Slow', hanging, { safe: true })], { timeout: 1 })],
  ])('is an exception like any other to %s safe', async (_, build) => {
    const { type, value }: any = await execute(build());
    expect([type, value.exception.name, value.exception.cause]).toEqual(['exception', 'TimeoutError', boom]);
  });

  it('holds for each attempt of a retry, in a new transaction', async () => {
    const step = jest
      .fn()
      .mockImplementationOnce(hanging)
      .mockImplementation((_v, _c, { signal }) => ({ aborted: signal.aborted }));
    const Flaky = oneStep('Flaky', step, { timeout: 200, retry: { attempts: 2, delay: 0 }, transaction: true });
    expect((await new Engine({ transaction: loggingDriver(log) }).execute(Flaky)).value).toEqual({ aborted: false });
    expect(log).toEqual(['begin', 'rollback', 'begin', 'commit']);
  });

  it("leaves the caller's abort as it is, and one listener on a signal that many calls share", async () => {
    const controller = new AbortController();
    const Slow = oneStep('Slow', (_v, _c, call) => untilAborted(call).then(() => call.signal!.throwIfAborted()), {
      timeout: 60_000,
      safe: true,
    });
    const calls = Array.from({ length: 50 }, () => rejectionOf(execute(Slow, {}, {}, { signal: controller.signal })));
    await tick();
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort('left');
    expect(new Set(await Promise.all(calls))).toEqual(new Set(['left']));
  });

  it('knows that work which never yields is late', () => {
    const busy = () => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      throw boom;
    };
    expect(() => executeSync(oneStep('Busy', busy, { timeout: 1 }))).toThrow(TimeoutError);
  });
});
