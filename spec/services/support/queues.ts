import { setTimeout as sleep } from 'node:timers/promises';
import { UseCaseQueue, UseCaseWorker, type UseCaseQueueOptions, type UseCaseWorkerOptions } from 'casework/bullmq';
import { Redis } from 'ioredis';
import { RedisServer } from './redis';

/** Gives the file a Redis, and each test a queue name of its own. What a test opens is closed after it. */
export function useQueues(options?: { persistent: boolean }) {
  const opened: { close(): Promise<unknown> }[] = [];
  let count = 0;
  const self = {
    redis: undefined as unknown as RedisServer,
    name: '',
    /** What the `error` events carried. */
    errors: [] as Error[],
    track<T extends { close(): Promise<unknown> }>(thing: T): T {
      opened.push(thing);
      return thing;
    },
    queue(options?: Partial<UseCaseQueueOptions>) {
      const queue = new UseCaseQueue(self.name, {
        connection: self.redis.connection,
        connectionTimeout: 30_000,
        ...options,
      });
      queue.bullmq.on('error', (error) => self.errors.push(error));
      return self.track(queue);
    },
    worker(useCases: ConstructorParameters<typeof UseCaseWorker>[1], options?: Partial<UseCaseWorkerOptions>) {
      const worker = new UseCaseWorker(self.name, useCases, { connection: self.redis.connection, ...options });
      worker.bullmq.on('error', (error) => self.errors.push(error));
      return self.track(worker);
    },
    /** All that Redis holds of the queue's jobs and events. */
    async stored(): Promise<string> {
      const client = new Redis(self.redis.connection);
      const contents: unknown[] = [await client.xrange(`bull:${self.name}:events`, '-', '+')];
      for (const key of await client.keys(`bull:${self.name}:*`))
        if ((await client.type(key)) === 'hash') contents.push(await client.hgetall(key));
      await client.quit();
      return JSON.stringify(contents);
    },
  };
  beforeAll(async () => void (self.redis = await RedisServer.start(options)));
  beforeEach(() => void Object.assign(self, { name: `queue-${++count}`, errors: [] }));
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));
  afterAll(() => self.redis?.stop());
  return self;
}

/** The test's own timeout bounds it. */
export async function until(condition: () => unknown): Promise<void> {
  while (!(await condition())) await sleep(20);
}

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
