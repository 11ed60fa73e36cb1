import type { UseCaseQueue } from 'casework/bullmq';
import { Redis } from 'ioredis';
import { doing, Pay, raise } from './support/job-use-cases';
import { until, useQueues } from './support/queues';

const queues = useQueues();

describe('outcome()', () => {
  const pay = (queue: UseCaseQueue, options = {}) => queue.enqueue(Pay, { cents: 5 }, { userId: 1 }, options);

  it.each([{}, { removeOnComplete: true }])(
    'answers from another queue object after the job has ended, with %j',
    async (options) => {
      const queue = queues.queue();
      const { id } = await pay(queue, options);
      const worker = queues.worker([Pay]);
      await new Promise((resolve) => worker.bullmq.once('completed', resolve));
      expect((await queues.queue().job(Pay, id).outcome()).value).toEqual({ paid: 5 });
    },
  );

  it('answers for jobs that are removed as they end', async () => {
    const Odd = doing(({ input }: any) => (input.n % 2 ? input.n : raise(new Error('even'))));
    const queue = queues.queue({ defaultJobOptions: { removeOnComplete: true, removeOnFail: true }, prefix: 'app' });
    queues.worker([Odd], { concurrency: 10, prefix: 'app' });
    const numbers = [...Array(100).keys()];
    const answers = numbers.map(async (n) =>
      (await queue.enqueue(Odd, { n })).outcome().then(
        ({ value }) => value,
        ({ message }) => message,
      ),
    );
    expect(await Promise.all(answers)).toEqual(numbers.map((n) => (n % 2 ? n : 'even')));
  });

  it('answers all who wait for one job', async () => {
    const job = await queues.queue().enqueue<any, any>(Pay, { cents: new Date(0) }, { userId: 1 }, { delay: 100 });
    queues.worker([Pay]);
    const outcomes = await Promise.all([job.outcome(), job.outcome()]);
    expect(outcomes.map(({ value }: any) => value.subject)).toEqual([{ cents: new Date(0) }, { cents: new Date(0) }]);
  });

  it('times out, and can be asked again', async () => {
    const job = await pay(queues.queue());
    await expect(job.outcome({ timeout: 50 })).rejects.toMatchObject({ code: 'timeout' });
    await expect(job.outcome({ timeout: NaN })).rejects.toThrow('"timeout" must be a number of milliseconds above 0.');
    queues.worker([Pay]);
    expect((await job.outcome({ timeout: 2 ** 40 })).type).toBe('ok');
  });

  it('rejects for a job that never was, or is removed while it waits', async () => {
    const queue = queues.queue();
    await expect(queue.job(Pay, 'nope').outcome()).rejects.toMatchObject({ code: 'missing' });
    const job = await pay(queue);
    const waiting = job.outcome().catch((error) => error);
    await queue.bullmq.remove(job.id);
    expect(await waiting).toMatchObject({ code: 'missing' });
  });

  it("does not pass one use case's outcome off as another's", async () => {
    const queue = queues.queue();
    queues.worker([Pay]);
    const { id } = await pay(queue);
    await expect(
      queue
        .job(
          doing(() => 1),
          id,
        )
        .outcome(),
    ).rejects.toThrow('Job 1 ran Pay, not Work.');
  });

  it('rejects when the queue is closed, which lets an enqueue under way end', async () => {
    const queue = queues.queue();
    const waiting = (await pay(queue)).outcome().catch((error) => error);
    const adding = pay(queue);
    await queue.close();
    expect([(await waiting).code, (await adding).id]).toEqual(['closed', '2']);
    await expect(pay(queue)).rejects.toMatchObject({ code: 'closed' });
    expect(queues.errors).toEqual([]);
  });

  it.each([{}, { lazyConnect: true }, { enableOfflineQueue: false }])(
    'hears of the end at once on an ioredis client made with %j, and leaves no connection of its own',
    async (options) => {
      const connection = new Redis({ ...queues.redis.connection, ...options, connectionName: 'caller' });
      const clients = async () => String(await connection.client('LIST'));
      const queue = queues.queue({ connection });
      const outcome = (await pay(queue)).outcome();
      await until(async () => (await clients()).includes('cmd=xread'));
      const worker = queues.worker([Pay]);
      expect((await outcome).type).toBe('ok');
      await Promise.all([queue.close(), worker.close()]);
      await until(async () => (await clients()).trim().split('\n').length === 1);
      expect([await connection.quit(), queues.errors]).toEqual(['OK', []]);
    },
  );

  it("rejects when BullMQ's own queue is closed under it", async () => {
    const connection = new Redis(queues.redis.connection);
    const queue = queues.queue({ connection });
    const waiting = (await pay(queue)).outcome().catch((error) => error);
    await queue.bullmq.close();
    expect(await waiting).toMatchObject({ code: 'closed' });
    await connection.quit();
  });

  it("works on the application's own client, and leaves that open", async () => {
    const connection = new Redis({ ...queues.redis.connection, maxRetriesPerRequest: null });
    const [queue, worker] = [queues.queue({ connection }), queues.worker([Pay], { connection })];
    expect((await (await pay(queue, { delay: 100 })).outcome()).type).toBe('ok');
    await Promise.all([queue.close(), worker.close()]);
    expect(await connection.quit()).toBe('OK');
  });
});
