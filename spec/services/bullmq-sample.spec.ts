import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { useQueues } from './support/queues';

const queues = useQueues();
const root = join(__dirname, '../..');

function run(program: string, ...args: string[]) {
  const env = { ...process.env, REDIS_URL: `redis://127.0.0.1:${queues.redis.connection.port}` };
  const child = spawn(process.execPath, ['-r', 'ts-node/register/transpile-only', `samples/jobs/${program}`, ...args], {
    cwd: root,
    env,
  });
  const ended = Promise.all([once(child, 'exit').then(([code]) => code), text(child.stdout), text(child.stderr)]);
  queues.track({ close: () => (child.kill('SIGKILL'), ended) });
  return { child, ended };
}

it("hashes the producer's files on the worker, which then stops cleanly", async () => {
  const worker = run('worker.ts');
  const license = join(root, 'LICENSE');
  const digest = createHash('sha256').update(readFileSync(license)).digest('hex');
  const { size, mtime } = statSync(license, { bigint: true });

  expect(await run('producer.ts', 'LICENSE', 'nothing.txt').ended).toEqual([
    1,
    `LICENSE: ${digest}, ${size} bytes, changed ${mtime.toISOString()}\nnothing.txt: no such file\n`,
    '',
  ]);
  worker.child.kill('SIGTERM');
  expect(await worker.ended).toEqual([0, expect.stringContaining('Job 2 is done.'), '']);
});
