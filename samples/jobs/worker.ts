import { Engine } from 'casework';
import { UseCaseWorker } from 'casework/bullmq';
import { ChecksumFile } from './checksum-file';
import { connection, QUEUE } from './connection';

const engine = new Engine({ strict: true });
const worker: UseCaseWorker = new UseCaseWorker(QUEUE, [ChecksumFile], { connection, engine, concurrency: 4 });

worker.bullmq
  .on('ready', () => console.log('Waiting for jobs. Stop with Ctrl-C.'))
  .on('completed', (job) => console.log(`Job ${job.id} is done.`))
  .on('failed', (job, error) => console.error(`Job ${job?.id} threw:`, error.cause ?? error.message))
  .on('error', (error) => console.error(error.message));

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => worker.close());
