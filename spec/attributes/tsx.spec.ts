import { spawnSync } from 'node:child_process';

// Node's flag does not reach into jest's sandbox, so this is also where the general code is tested alone.
it.each(['', '--disallow-code-generation-from-strings'])(
  'passes every input test under tsx, which emits no metadata %s',
  (flag) => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [require.resolve('tsx/cli'), '--test-reporter=spec', 'main.ts'],
      { cwd: `${__dirname}/tsx`, encoding: 'utf8', maxBuffer: Infinity, env: { ...process.env, NODE_OPTIONS: flag } },
    );
    const failures = stdout.split('failing tests:')[1] ?? '';
    expect({ status, failures, stderr }).toMatchObject({ status: 0, failures: '' });
    expect(Number(/ℹ pass (\d+)/.exec(stdout)?.[1])).toBeGreaterThan(500);
  },
  180_000,
);
