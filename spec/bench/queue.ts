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

function priceByHand(input: any, context: any): object | Promise<object> {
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
      work: (concurrency: number) =>
        new Worker('bare', async ({ data }) => priceByHand(data.input, data.context), { connection, concurrency }),
      valueOf: (returned: any) => returned,
    };
  },
  /** The floor: no Casework, but the same data and result in Redis, and a signal for each job. */
  same(connection: Connection) {
    const queue = new Queue('same', { connection });
    const run = async ({ name, data }: { name: string; data: any }, _token?: string, _signal?: AbortSignal) => {
      const json = await priceByHand(data.input.json, data.context.json);
      return { casework: 1, name, status: 'success', type: 'ok', useCase: name, member: 'price', value: { json } };
    };
    return {
      queue,
      add: (input: object, context: object) =>
        queue.add('PriceOrder', { casework: 1, input: { json: input }, context: { json: context } }),
      work: (concurrency: number) => new Worker('same', run, { connection, concurrency }),
      valueOf: (returned: any) => returned.value.json,
    };
  },
  casework(connection: Connection) {
    const queue = new UseCaseQueue('case', { connection });
    return {
      queue: queue.bullmq,
      add: (input: any, context: object) => queue.enqueue(PriceOrder, input, context),
      work: (concurrency: number) => new UseCaseWorker('case', [PriceOrder], { connection, concurrency }).bullmq,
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

type Rates = readonly number[];

function row(title: string, rounds: readonly Rates[]): string[] {
  const ratios = (base: number) => rounds.map((rates) => rates[2] / rates[base]).sort((a, b) => a - b);
  const spread = [0.25, 0.75].map((share) => ratios(0)[Math.floor(share * rounds.length)].toFixed(2)).join(' to ');
  const rates = [0, 1, 2].map((index) => figure(median(rounds.map((each) => each[index]))));
  return [title, ...rates, `${median(ratios(0)).toFixed(2)}x`, spread, `${median(ratios(1)).toFixed(2)}x`];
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
  const enqueued: Rates[] = [];
  try {
    for (const [title, work, concurrency] of runs) {
      save = work;
      const worked: Rates[] = [];
      const opened = [];
      for (const name of ['bare', 'same', 'casework'] as const)
        opened.push(await open(name, redis.connection, concurrency));
      // Short turns, in changing order, so that a slow spell of the machine hits all alike.
      for (let index = 0; index < WARM_UP_ROUNDS + ROUNDS; index++) {
        const turns = [];
        for (const turn of [0, 1, 2].map((each) => ((index % 2 ? 2 * each : each) + index) % 3))
          turns[turn] = await opened[turn].round();
        if (index < WARM_UP_ROUNDS) continue;
        worked.push(turns.map((turn) => turn.worked));
        enqueued.push(turns.map((turn) => turn.enqueued));
      }
      for (const each of opened) await each.close();
      rows.push(row(`worker, ${title}, concurrency ${concurrency}`, worked));
    }
  } finally {
    database.disconnect();
    await redis.stop();
  }
  table(
    `Jobs a second (medians of ${ROUNDS} rounds of ${JOBS} jobs)`,
    ['', 'bare BullMQ', 'bare, storing the same', 'Casework', 'against bare', 'its middle half', 'against the same'],
    [...rows, row(`enqueue, ${BATCH} at a time`, enqueued)],
  );
}

void main();
