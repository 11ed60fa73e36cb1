import { spawnSync } from 'node:child_process';

// As a test, so that the compiler works beside the other tests, and not before them.
it('compiles the library and the type tests in spec/types', () => {
  const args = [require.resolve('typescript/bin/tsc'), '-p', `${__dirname}/types`, '--pretty', 'false'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
}, 300_000);
