import { once } from 'node:events';
import { Attribute, Engine, Step, UseCase, type Call, type StepCall } from 'casework';
import { itSince } from './support/bullmq-version';
import { doing, raise } from './support/job-use-cases';
import { gate, until, useQueues } from './support/queues';

const queues = useQueues();

describe("a job's signal", () => {
  it('is its own', async () => {
    const signals: unknown[] = [];
    const Look = doing(({ signal }) => void signals.push(signal));
    const queue = queues.queue();
    queues.worker([[Look, async () => new Engine().runner(Look)]]);
    for (const job of [await queue.enqueue(Look), await queue.enqueue(Look)]) await job.outcome();
    expect([signals, new Set(signals).size]).toEqual([[expect.any(AbortSignal), expect.any(AbortSignal)], 2]);
  });

  itSince('5.81')('is aborted by cancelJob, which undoes the steps and fails the attempt', async () => {
    const log: string[] = [];
    @UseCase()
    class Export {
      @Attribute({ secret: true, default: 'hunter2' }) apiKey!: string;
      @Step({ undo: 'release' }) reserve() {}
      @Step() async wait(_input: unknown, _context: unknown, { signal }: Call) {
        log.push('wait');
        await once(signal!, 'abort');
      }
      @Step() send() {
        log.push('send');
      }
      release() {
        log.push('release');
      }
    }
    const worker = queues.worker([Export]);
    const job = await queues.queue().enqueue<any, any>(Export);
    await until(() => log.length);
    worker.bullmq.cancelJob(job.id, 'the user left');
    await expect(job.outcome()).rejects.toMatchObject({ code: 'failed', message: 'the user left' });
    expect(log).toEqual(['wait', 'release']);
  });
});

describe('call.key', () => {
  /** Charges and then ships, which throws the first time. The log has each member with its key. */
  function checkout() {
    const log: [member: string, key: string][] = [];
    @UseCase()
    class Checkout {
      @Step() notify(_input: unknown, _context: unknown, { key }: StepCall) {
        log.push(['notify', key]);
      }
      @Step({ undo: 'refund' }) charge(_input: unknown, _context: unknown, { key }: StepCall) {
        log.push(['charge', key]);
      }
      @Step() ship(_input: unknown, _context: unknown, { key }: StepCall) {
        if (log.push(['ship', key]) < 8) throw new Error('no van');
      }
      refund(_value: unknown, _context: unknown, { key }: StepCall) {
        log.push(['refund', key]);
      }
    }
    const keysOf = (name: string) => log.flatMap(([member, key]) => (member === name ? [key] : []));
    const counts = () =>
      ['notify', 'charge', 'ship', 'refund'].map((name) => [keysOf(name).length, new Set(keysOf(name)).size]);
    return { Checkout, counts };
  }

  it('holds across attempts and workers, and changes only for a step that was undone', async () => {
    const { Checkout, counts } = checkout();
    const queue = queues.queue();
    const job = await queue.enqueue(Checkout, {}, {}, { attempts: 2 });
    const first = queues.worker([Checkout]);
    await expect(job.outcome()).rejects.toThrow('no van');
    await first.close();
    await (await queue.bullmq.getJob(job.id))?.retry();
    queues.worker([[Checkout, new Engine().runner(Checkout)]]);
    await job.outcome();
    expect(counts()).toEqual([
      [3, 1],
      [3, 3],
      [3, 1],
      [2, 2],
    ]);
    expect((await queue.bullmq.getJob(job.id))?.data.casework).toBe(1);
  });

  it('holds when a worker has lost the job', async () => {
    const keys: string[] = [];
    const { open, opened } = gate();
    const Charge = doing((call, run) => (keys.push((call as StepCall).key), run === 1 ? opened : 'charged'));
    const options = { lockDuration: 200, stalledInterval: 100 };
    queues.worker([Charge], { ...options, skipLockRenewal: true });
    const job = await queues.queue().enqueue(Charge);
    await until(() => keys.length);
    queues.worker([Charge], { stalledInterval: 100 });
    expect((await job.outcome().finally(open)).value).toBe('charged');
    expect(keys).toEqual([keys[0], keys[0]]);
  });

  it('differs between jobs, also when an id is used again', async () => {
    const Key = doing((call) => (call as StepCall).key);
    const queue = queues.queue();
    queues.worker([Key]);
    const keys = new Set();
    for (const jobId of ['a', 'b', 'a']) {
      keys.add((await (await queue.enqueue(Key, {}, {}, { jobId, delay: 5 })).outcome()).value);
      await queue.bullmq.remove(jobId);
    }
    expect(keys.size).toBe(3);
  });
});

it.each([{ safe: false }, { safe: true }])(
  "lends a backoffStrategy the error's own properties, and stores none of them, with %j",
  async (options) => {
    const original = Object.assign(new Error('busy'), { name: 'Throttled', retryAfter: 30, body: 'hunter2' });
    const Busy = doing((_, run) => (run < 2 ? raise(original) : run), options);
    const seen: unknown[] = [];
    const backoffStrategy = (_attempts: number, _type?: string, error?: any) => {
      seen.push(error.name, error.retryAfter, error.stack, error.cause);
      return error.retryAfter;
    };
    queues.worker([Busy], { settings: { backoffStrategy } });
    const job = await queues.queue().enqueue(Busy, {}, {}, { attempts: 2, backoff: { type: 'custom' } });
    expect([(await job.outcome()).value, seen]).toEqual([2, ['Throttled', 30, undefined, original]]);
    expect(await queues.stored()).not.toContain('hunter2');
  },
);

it('fails for an error that is only named as one with which BullMQ has moved a job', async () => {
  const Late = doing(() => raise(Object.assign(new Error('late'), { name: 'DelayedError' })));
  queues.worker([Late]);
  await expect((await queues.queue().enqueue(Late)).outcome()).rejects.toThrow('late');
});

it.each([
  [{ removeOnFail: 1 }, {}],
  [{}, { removeOnFail: { count: 1 } }],
])(
  "keeps a job that waits for a newer worker from being trimmed by any worker's later failures (%#)",
  async (defaultJobOptions, workerOptions) => {
    const [Broken, Newer] = [doing(() => raise(new Error('down'))), doing(() => 'ran', { name: 'Newer' })];
    const queue = queues.queue({ defaultJobOptions });
    const fail = async () => expect((await queue.enqueue(Broken)).outcome()).rejects.toThrow('down');
    const first = queues.worker([Broken], workerOptions);
    const future = await queue.bullmq.add('Work', { casework: 3 });
    const unlisted = await queue.enqueue(Newer);
    await expect(unlisted.outcome()).rejects.toThrow('does not list');
    await first.close();

    queues.worker([Broken, Newer], workerOptions);
    await fail();
    await fail();
    expect((await queue.bullmq.getJob(future.id!))?.failedReason).toContain('has format version 3');
    await future.remove();
    await fail();
    await (await queue.bullmq.getJob(unlisted.id))?.retry();
    expect((await unlisted.outcome()).value).toBe('ran');
    await fail();
    expect(await queue.bullmq.getFailedCount()).toBe(1);
  },
);
