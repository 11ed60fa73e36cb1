import { resolve } from 'node:path';
import { UseCaseQueue } from 'casework/bullmq';
import { ChecksumFile } from './checksum-file';
import { connection, QUEUE } from './connection';

async function checksum(queue: UseCaseQueue, file: string): Promise<string> {
  const job = await queue.enqueue(ChecksumFile, { path: resolve(file), algorithm: 'sha256' });
  const outcome = await job.outcome({ timeout: 60_000 });
  if (!outcome.isSuccess()) process.exitCode = 1;
  return outcome
    .when('success', ({ digest, bytes, modified }) => `${digest}, ${bytes} bytes, changed ${modified.toISOString()}`)
    .when('noSuchFile', () => 'no such file')
    .when('validationFailed', ({ errors }) => errors.map(({ message }) => message).join('; '))
    .exhaustive();
}

async function main(files: readonly string[]): Promise<void> {
  if (files.length === 0) throw new Error('Name the files to hash.');
  const queue = new UseCaseQueue(QUEUE, {
    connection,
    defaultJobOptions: { attempts: 3, backoff: { type: 'exponential', delay: 500 }, removeOnComplete: { age: 3600 } },
  });
  queue.bullmq.on('error', (error) => console.error(error.message));
  try {
    const lines = await Promise.all(files.map(async (file) => `${file}: ${await checksum(queue, file)}`));
    console.log(lines.join('\n'));
  } finally {
    await queue.close();
  }
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
