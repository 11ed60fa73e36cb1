// Jobs a second on a UseCaseWorker, beside a bare BullMQ worker that does the same work by hand.
import { Queue, Worker } from 'bullmq';
import { Attribute, Kind, PreCondition, Step, UseCase } from 'casework';
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { Length, Min } from 'class-validator';
import { Redis } from 'ioredis';
import { RedisServer } from '../services/support/redis';
import { figure, median, table } from './measure';

const JOBS = Number(process.env.JOBS ?? 500);
const ROUNDS = Number(process.env.ROUNDS ?? 40);
const WARM_UP_ROUNDS = 10;
const BATCH = 100;

type Connection = RedisServer['connection'];

/** What a job does with its price, on both workers. */
let save: (order: { sku: string; cents: number }) => object | Promise<object>;

@UseCase()
class PriceOrder {
  @Attribute() @Length(1, 64) readonly sku!: string;
  @Attribute(Kind.Integer) @Min(1) readonly quantity!: number;

  @PreCondition() userRequired(_input: unknown, { userId }: { userId?: number }): boolean {
    return userId !== undefined;
  }
  @Step() price(): object {
    return save({ sku: this.sku, cents: this.quantity * 250 });
  }
}

async function priceByHand({ data: { input, context } }: { data: any }): Promise<object> {
  if (context.userId === undefined) return { error: 'userRequired' };
  const { sku, quantity } = input;
  if (typeof sku !== 'string' || sku.length < 1 || sku.length > 64 || !Number.isSafeInteger(quantity) || quantity < 1)
    return { error: 'validationFailed' };
  return save({ sku, cents: quantity * 250 });
}

const contenders = {
  bare(connection: Connection) {
    const queue = new Queue('bare', { connection });
    return {
      queue,
      add: (input: object, context: object) => queue.add('PriceOrder', { input, context }),
      work: (concurrency: number) => new Worker('bare', priceByHand, { connection, concurrency }),
      valueOf: (returned: any) => returned,
    };
  },
  casework(connection: Connection) {
    const queue = new UseCaseQueue('casework', { connection });
    return {
      queue: queue.bullmq,
      add: (input: any, context: object) => queue.enqueue(PriceOrder, input, context),
      work: (concurrency: number) => new UseCaseWorker('casework', [PriceOrder], { connection, concurrency }).bullmq,
      valueOf: (returned: any) => returned.value.json,
    };
  },
};

async function perSecond(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (JOBS * 1000) / (performance.now() - start);
}

/** One queue and one worker, which live through all the rounds, as they do in a service. */
async function open(name: keyof typeof contenders, connection: Connection, concurrency: number) {
  const { queue, add, work, valueOf } = contenders[name](connection);
  const worker: Worker = work(concurrency);
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);

  async function fill(): Promise<void> {
    for (let sent = 0; sent < JOBS; sent += BATCH) {
      const length = Math.min(BATCH, JOBS - sent);
      await Promise.all(
        Array.from({ length }, (_, index) => add({ sku: `sku-${sent + index}`, quantity: 2 }, { userId: 1 })),
      );
    }
  }

  function drain(): Promise<void> {
    let done = 0;
    return new Promise<void>((resolve, reject) => {
      worker.removeAllListeners('failed').on('failed', (_job, error) => reject(error));
      worker.removeAllListeners('completed').on('completed', (_job, returned) => {
        if (valueOf(returned).cents !== 500) reject(new Error(`The ${name} worker got a price wrong.`));
        if (++done === JOBS) resolve();
      });
      queue.resume().catch(reject);
    });
  }

  return {
    async round() {
      await queue.pause();
      return { enqueued: await perSecond(fill), worked: await perSecond(drain) };
    },
    async close() {
      await worker.close();
      await queue.obliterate();
      await queue.close();
    },
  };
}

function row(title: string, pairs: readonly (readonly [bare: number, casework: number])[]): string[] {
  const ratios = pairs.map(([bare, casework]) => casework / bare).sort((a, b) => a - b);
  const [bare, casework] = [median(pairs.map(([rate]) => rate)), median(pairs.map(([, rate]) => rate))];
  const spread = [0.25, 0.75].map((share) => ratios[Math.floor(share * ratios.length)].toFixed(2)).join(' to ');
  return [title, figure(bare), figure(casework), `${median(ratios).toFixed(2)}x`, spread];
}

async function main(): Promise<void> {
  const redis = await RedisServer.start();
  const database = new Redis(redis.connection);
  const workloads: Record<string, typeof save> = {
    'no I/O': (order) => order,
    'one write': (order) => database.hset('prices', order.sku, order.cents).then(() => order),
  };
  const runs = Object.entries(workloads).flatMap((workload) =>
    [1, 50].map((concurrency) => [...workload, concurrency] as const),
  );
  const rows: string[][] = [];
  const enqueued: [number, number][] = [];
  try {
    for (const [title, work, concurrency] of runs) {
      save = work;
      const worked: [number, number][] = [];
      const pair = [
        await open('bare', redis.connection, concurrency),
        await open('casework', redis.connection, concurrency),
      ];
      // Short turns, in changing order, so that a slow spell of the machine hits both alike.
      for (let index = -WARM_UP_ROUNDS; index < ROUNDS; index++) {
        const [bare, casework] =
          index % 2
            ? [await pair[0].round(), await pair[1].round()]
            : [await pair[1].round(), await pair[0].round()].reverse();
        if (index < 0) continue;
        worked.push([bare.worked, casework.worked]);
        enqueued.push([bare.enqueued, casework.enqueued]);
      }
      for (const each of pair) await each.close();
      rows.push(row(`worker, ${title}, concurrency ${concurrency}`, worked));
    }
  } finally {
    database.disconnect();
    await redis.stop();
  }
  table(
    `Jobs a second (medians of ${ROUNDS} rounds of ${JOBS} jobs)`,
    ['', 'bare BullMQ', 'Casework', 'ratio', 'middle half of the rounds'],
    [...rows, row(`enqueue, ${BATCH} at a time`, enqueued)],
  );
}

void main();
