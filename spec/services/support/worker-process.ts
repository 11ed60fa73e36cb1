// A worker, and a caller beside it, in a process of their own. Told 'close', it must then end by itself.
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { Square } from './square';

const { name, connection, stallAfter, withCaller } = JSON.parse(process.argv[2] as string);
const options = { connection, connectionTimeout: 1000 };

let started = 0;
Square.hold = () => ++started > stallAfter && new Promise(() => process.send?.('stalling'));

const worker = new UseCaseWorker(name, [Square], {
  ...options,
  concurrency: 10,
  lockDuration: 4000,
  stalledInterval: 1000,
  maxStalledCount: 5,
});
worker.bullmq.on('error', () => undefined);

const queue = withCaller ? new UseCaseQueue(name, options) : undefined;
queue?.bullmq.on('error', () => undefined);
queue
  ?.enqueue(Square, { n: 1 }, {}, { delay: 3_600_000 })
  .then((job) => job.outcome({ timeout: 3_600_000 }))
  .catch(() => undefined);

process.once('message', async () => {
  await Promise.all([worker.close(), queue?.close()]);
  process.disconnect();
});
process.send?.('started');
