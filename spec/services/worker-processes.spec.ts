import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort } from './support/free-port';
import { until, useQueues } from './support/queues';
import { RedisServer } from './support/redis';
import { Square } from './support/square';

const queues = useQueues();

async function startWorker(settings: object = {}) {
  const argument = JSON.stringify({ name: queues.name, connection: queues.redis.connection, ...settings });
  const child = fork(join(__dirname, 'support/worker-process.ts'), [argument], {
    execArgv: ['-r', 'ts-node/register/transpile-only'],
  });
  const exited = once(child, 'exit');
  queues.track({ close: () => (child.kill('SIGKILL'), exited) });
  await Promise.race([
    once(child, 'message'),
    exited.then(() => Promise.reject(new Error('The worker did not start.'))),
  ]);
  return { child, exited };
}

it('ends each of 2,000 jobs with its outcome, though one of two workers is killed midway', async () => {
  const [doomed, survivor] = await Promise.all([startWorker({ stallAfter: 400 }), startWorker()]);
  doomed.child.once('message', () => doomed.child.kill('SIGKILL'));
  const queue = queues.queue();
  await until(async () => (await queue.bullmq.getWorkers()).length === 2);

  const numbers = Array.from({ length: 2000 }, (_, index) => index + 1);
  const jobs = await Promise.all(numbers.map((n) => queue.enqueue(Square, { n })));
  const outcomes = await Promise.all(jobs.map((job) => job.outcome()));

  expect(await doomed.exited).toEqual([null, 'SIGKILL']);
  expect(outcomes.map((outcome) => (outcome.isSuccess() ? outcome.value.square : outcome.type))).toEqual(
    numbers.map((n) => (n % 10 === 0 ? 'round' : BigInt(n * n))),
  );
  const pids = outcomes.flatMap((outcome) => (outcome.isSuccess() ? [outcome.value.pid] : []));
  expect(new Set(pids)).toEqual(new Set([doomed.child.pid, survivor.child.pid]));
  const completed = await queue.bullmq.getCompleted();
  expect(completed).toHaveLength(2000);
  expect(completed.filter(({ attemptsStarted }) => attemptsStarted > 1).length).toBeGreaterThan(0);
});

describe('after close(), the process ends by itself', () => {
  async function expectCleanExit({ child, exited }: Awaited<ReturnType<typeof startWorker>>) {
    child.send('close');
    expect(await exited).toEqual([0, null]);
  }

  async function untilListening({ connection }: RedisServer) {
    const client = new Redis(connection);
    await until(async () => /cmd=xread/.test(String(await client.client('LIST'))));
    await client.quit();
  }

  it('with Redis up', async () => {
    const worker = await startWorker({ withCaller: true });
    await untilListening(queues.redis);
    await expectCleanExit(worker);
  });

  it('when Redis has gone', async () => {
    const redis = await RedisServer.start();
    queues.track({ close: () => redis.stop() });
    const worker = await startWorker({ withCaller: true, connection: redis.connection });
    await untilListening(redis);
    await redis.crash();
    await expectCleanExit(worker);
  });

  it('when Redis was never there', async () => {
    await expectCleanExit(
      await startWorker({ withCaller: true, connection: { host: '127.0.0.1', port: await freePort() } }),
    );
  });
});

it.each(['up', 'frozen', 'not there'])('closes at any moment and in any order, with Redis %s', async (state) => {
  const redis = await RedisServer.start();
  queues.track({ close: () => redis.stop() });
  if (state === 'frozen') redis.freeze();
  if (state === 'not there') await redis.crash();
  const child = fork(join(__dirname, 'support/closing-process.ts'), [JSON.stringify(redis.connection)], {
    execArgv: ['-r', 'ts-node/register/transpile-only'],
  });
  const exited = once(child, 'exit');
  queues.track({ close: () => (child.kill('SIGKILL'), exited) });
  expect(await exited).toEqual([0, null]);
});
