// Opens and closes a queue and a worker at many moments. It ends by itself, with 0, unless something is left waiting or unhandled.
import { setTimeout as sleep } from 'node:timers/promises';
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { Redis } from 'ioredis';
import { Square } from './square';

const address = JSON.parse(process.argv[2] as string);
const ignore = () => undefined;

async function openAndClose(name: string, pause: number, own: 'none' | 'closed first' | 'closed last') {
  const client = own === 'none' ? undefined : new Redis({ ...address, maxRetriesPerRequest: null }).on('error', ignore);
  const options = { connection: client ?? address, connectionTimeout: 300 };
  const [queue, worker] = [new UseCaseQueue(name, options), new UseCaseWorker(name, [Square], options)];
  queue.bullmq.on('error', ignore);
  worker.bullmq.on('error', ignore);
  const work = Promise.allSettled([
    queue.enqueue(Square, { n: 1 }).then((job) => job.outcome()),
    queue.enqueue(Square, { n: 2 }, {}, { delay: 60_000 }).then((job) => job.outcome()),
    queue.schedule('often', Square, { n: 3 }, {}, { every: 10 }),
  ]);
  if (pause > 0) await sleep(pause);
  if (own === 'closed first') client?.disconnect();
  await Promise.all([queue.close(), worker.close(), queue.close(), worker.close(), work]);
  client?.disconnect();
}

/** The job ends once the worker is closing, and cannot be recorded. */
async function closeUnderAJob() {
  const connection = new Redis({ ...address, maxRetriesPerRequest: null }).on('error', ignore);
  const options = { connection, connectionTimeout: 300 };
  const [queue, worker] = [new UseCaseQueue('under', options), new UseCaseWorker('under', [Square], options)];
  queue.bullmq.on('error', ignore);
  worker.bullmq.on('error', ignore);
  const started = new Promise((resolve) => (Square.hold = (n) => n === 4 && (resolve(n), sleep(100))));
  await queue.enqueue(Square, { n: 4 }).then(() => started, ignore);
  connection.disconnect();
  await Promise.all([queue.close(), worker.close()]);
}

const cases = [0, 1, 20, 150, 600].flatMap((pause) =>
  (['none', 'closed first', 'closed last'] as const).map((own) => openAndClose(`${pause} ${own}`, pause, own)),
);
process.exitCode = 1;
void Promise.all([...cases, closeUnderAJob()]).then(() => (process.exitCode = 0));
