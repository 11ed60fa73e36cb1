import { spawnSync } from 'node:child_process';

it('passes every input test under tsx, which emits no metadata', () => {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [require.resolve('tsx/cli'), '--test-reporter=spec', 'main.ts'],
    { cwd: `${__dirname}/tsx`, encoding: 'utf8', maxBuffer: Infinity },
  );
  const failures = stdout.split('failing tests:')[1] ?? '';
  expect({ status, failures, stderr }).toMatchObject({ status: 0, failures: '' });
  expect(Number(/ℹ pass (\d+)/.exec(stdout)?.[1])).toBeGreaterThan(500);
}, 180_000);
