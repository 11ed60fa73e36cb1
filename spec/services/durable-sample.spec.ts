import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startPostgres } from './support/postgres';

async function sample(DATABASE_URL: string) {
  const options = { cwd: join(__dirname, '../..'), env: { ...process.env, DATABASE_URL } };
  const { stdout } = await promisify(execFile)('npm', ['run', '-s', 'sample:durable'], options);
  expect(stdout).toMatch(/charged 900 cents\nIt is killed with SIGKILL[^]*the bank knows this key[^]*sent the receipt/);
  expect(stdout).toContain('"approvedBy":"ada"}}\nreservations: 1\norders: 1\ncharges: 1\n');
}

test('the sample finishes its checkout on the embedded PostgreSQL', () => sample(''));

test('and on a server', async () => {
  const server = await startPostgres();
  await sample(server.url).finally(() => server.stop());
});
