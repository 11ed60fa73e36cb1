import { setTimeout as sleep } from 'node:timers/promises';
import { all, Engine, execute, executeSync, failure, firstOf, flow, PreCondition, Step, UseCase } from 'casework';
import { logged, loggingDriver, oneStep, rejectionOf } from './support/parts';

const reason = new Error('the caller left');
let log: any[];
let controller: AbortController;
beforeEach(() => {
  log = [];
  controller = new AbortController();
});

const abort = () => controller.abort(reason);
const run = (useCase: any, transaction = loggingDriver(log)) =>
  new Engine({ transaction }).execute(useCase, {}, {}, { signal: controller.signal });

describe('an abort', () => {
  it('before the call runs nothing, and begins no transaction', async () => {
    abort();
    await expect(run(flow([logged(log, 'a')], { transaction: true }))).rejects.toBe(reason);
    expect(() => executeSync(logged(log, 'b'), {}, {}, { signal: controller.signal })).toThrow(reason);
    expect(log).toEqual([]);
  });

  it('is seen between pre-conditions', async () => {
    @UseCase()
    class Guarded {
      @PreCondition() first() {
        return (abort(), true);
      }
      @PreCondition() second() {
        return log.push('second') > 0;
      }
      @Step() run() {}
    }
    await expect(run(Guarded)).rejects.toBe(reason);
    expect(log).toEqual([]);
  });

  it('rolls back, undoes, drops the effects and throws the reason, even when safe', async () => {
    const A = logged(log, 'a', (_input, _context, call) => call.afterCommit(() => log.push('effect')));
    const Work = flow([A, logged(log, 'b', abort), logged(log, 'c')], { transaction: true, safe: true });
    await expect(run(Work)).rejects.toBe(reason);
    expect(log).toEqual(['begin', 'a', 'b', 'rollback', 'undo b', 'undo a']);
  });

  it('is still thrown by a safe use case when the rollback breaks too', async () => {
    const lost = new Error('connection lost');
    const Work = flow([logged(log, 'a', abort), logged(log, 'b')], { transaction: true, safe: true });
    const error = await rejectionOf(run(Work, (work) => work(1).catch(() => Promise.reject(lost))));
    expect(error.errors).toEqual([reason, lost]);
  });

  it('throws the reason when a step that was handed the signal gives up with an error of its own', async () => {
    const pending = run(
      oneStep('Wait', (_input, _context, { signal }) => sleep(60_000, 1, { signal }), { safe: true }),
    );
    abort();
    await expect(pending).rejects.toBe(reason);
  });

  it('waits for the step at work, so that it can be undone', async () => {
    const Slow = logged(log, 'slow', async () => (abort(), await sleep(1), void log.push('slow ended')));
    await expect(run(flow([Slow, logged(log, 'next')]))).rejects.toBe(reason);
    expect(log).toEqual(['slow', 'slow ended', 'undo slow']);
  });

  it('during the last step comes too late', async () => {
    expect((await run(flow([logged(log, 'a', abort)], { transaction: true }))).status).toBe('success');
    expect(log).toEqual(['begin', 'a', 'commit']);
  });

  it.each([firstOf, all])('stops %p before its next member', async (compose) => {
    const First = oneStep('First', () => (abort(), failure('no')));
    await expect(run(compose([First, logged(log, 'next')]))).rejects.toBe(reason);
    expect(log).toEqual([]);
  });

  it('does not reach an undo, nor a use case that the undo starts', async () => {
    const Refund = logged(log, 'refund');
    const Charge = oneStep('Charge', abort, {
      undo: (_value, context, call) => (log.push(call.signal), execute(Refund, {}, context, { parent: call })),
    });
    await expect(run(flow([Charge, Refund]))).rejects.toBe(reason);
    expect(log).toEqual([undefined, 'refund']);
  });
});
