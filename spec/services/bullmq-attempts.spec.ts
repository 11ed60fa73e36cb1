import { once } from 'node:events';
import { Attribute, Engine, Step, UseCase, type Call } from 'casework';
import { itSince } from './support/bullmq-version';
import { doing, raise } from './support/job-use-cases';
import { until, useQueues } from './support/queues';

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
