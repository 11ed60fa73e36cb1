import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

async function main(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'casework-durable-'));
  const orderId = `A-${Date.now()}`;
  const startShop = (turn: string): ChildProcess => fork(join(__dirname, 'shop.ts'), [turn, folder, orderId]);
  try {
    await mkdir(join(folder, 'bank'));
    console.log(
      `A process starts a checkout, on ${process.env.DATABASE_URL ? 'DATABASE_URL' : 'an embedded PostgreSQL'}.`,
    );
    const first = startShop('first');
    first.once('message', () => first.kill('SIGKILL'));
    const [, signal] = await once(first, 'exit');
    if (signal !== 'SIGKILL') throw new Error('The first process has ended before the charge.');
    console.log('It is killed with SIGKILL, before it has heard from the bank.\n\nA new process starts.');

    const [code] = await once(startShop('second'), 'exit');
    if (code !== 0) throw new Error('The second process has failed.');
    console.log(`charges: ${(await readdir(join(folder, 'bank'))).length}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
