import { Step, UseCase, type StepCall } from 'casework';
import { clientOf } from '../../lib/bullmq/insides';
import { freePort } from './support/free-port';
import { gate, until, useQueues } from './support/queues';
import { Square } from './support/square';

const queues = useQueues({ persistent: true });
afterEach(() => void (Square.hold = () => undefined));

it('loses no accepted job when Redis crashes and starts again', async () => {
  const queue = queues.queue();
  const numbers = Array.from({ length: 200 }, (_, index) => 10 * index + 1);
  const jobs = await Promise.all(numbers.map((n) => queue.enqueue(Square, { n })));
  const outcomes = Promise.all(jobs.map((job) => job.outcome()));

  // At the crash, some jobs are done, some are running and the rest wait.
  const [midway, crashed] = [gate(), gate()];
  Square.hold = (n) => n > 500 && (midway.open(), crashed.opened);
  queues.worker([Square], {
    concurrency: 5,
    runRetryDelay: 200,
    stalledInterval: 1000,
    lockDuration: 4000,
    maxStalledCount: 5,
  });
  await midway.opened;
  await queues.redis.crash();
  crashed.open();
  await queues.redis.boot();

  expect((await outcomes).map((outcome) => outcome.unwrap().square)).toEqual(numbers.map((n) => BigInt(n * n)));
  expect(await queue.bullmq.getCompletedCount()).toBe(200);
});

describe('with Redis down', () => {
  it('says so when it was never there', async () => {
    const queue = queues.queue({ connection: { host: '127.0.0.1', port: await freePort() }, connectionTimeout: 300 });
    await expect(queue.enqueue(Square, { n: 1 })).rejects.toMatchObject({
      code: 'unreachable',
      message: `Queue ${queues.name}: Redis could not be reached within 300 ms. Square was not enqueued.`,
    });
    await expect(queue.job(Square, '1').outcome()).rejects.toMatchObject({ code: 'unreachable' });
  });

  it('says so when the client has given up', async () => {
    const queue = queues.queue({
      connection: { host: '127.0.0.1', port: await freePort(), retryStrategy: () => null },
    });
    await expect(queue.enqueue(Square, { n: 1 })).rejects.toThrow(/could not be reached.*Square was not enqueued/);
  });

  it('ends a wait, never sends a job that it refused, and works again afterwards', async () => {
    const queue = queues.queue({ connectionTimeout: 2000 });
    await queue.bullmq.waitUntilReady();
    const job = await queue.enqueue(Square, { n: 3 });
    const waiting = job.outcome().catch((error) => error);
    const client = await clientOf(queue.bullmq);
    await queues.redis.crash();
    await until(() => client.status !== 'ready');

    try {
      await expect(queue.enqueue(Square, { n: 4 })).rejects.toThrow('Square was not enqueued.');
      expect(await waiting).toMatchObject({
        code: 'unreachable',
        message: expect.stringContaining('ask for its outcome again'),
      });
    } finally {
      await queues.redis.boot();
    }
    await until(() => client.status === 'ready');
    expect(await queue.bullmq.getWaitingCount()).toBe(1);
    queues.worker([Square]);
    expect((await job.outcome()).unwrap().square).toBe(9n);
  });

  it('runs every undo of a job, and gives those steps new keys once it is back', async () => {
    const keys: string[] = [];
    let undos = 0;
    @UseCase()
    class Book {
      @Step({ undo: 'cancel' }) flight(_input: unknown, _context: unknown, { key }: StepCall) {
        keys.push(key);
      }
      @Step({ undo: 'cancel' }) hotel() {}
      @Step() async pay() {
        if (keys.length > 1) return;
        await queues.redis.crash();
        throw new Error('declined');
      }
      cancel() {
        undos++;
      }
    }
    const job = await queues.queue().enqueue(Book, {}, {}, { attempts: 2 });
    queues.worker([Book], { connectionTimeout: 100, runRetryDelay: 200 });
    await until(() => undos === 2);
    await queues.redis.boot();
    await job.outcome();
    expect(new Set(keys).size).toBe(2);
  });

  it('says that a job may be enqueued when Redis took it and did not answer', async () => {
    const queue = queues.queue({ connectionTimeout: 2000 });
    await queue.bullmq.waitUntilReady();
    const thaw = queues.redis.freeze();
    try {
      await expect(queue.enqueue(Square, { n: 1 }, {}, { jobId: 'one' })).rejects.toThrow(
        /did not answer.*may still be enqueued/,
      );
    } finally {
      thaw();
    }
    await queue.enqueue(Square, { n: 1 }, {}, { jobId: 'one' });
    expect(await queue.bullmq.getWaitingCount()).toBe(1);
  });
});
