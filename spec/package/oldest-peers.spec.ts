// Runs the project's own tests again, on the other versions that its peers' ranges promise.
import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './support/build';
import { copyCheckout, emptyProject, installProject } from './support/pack';
import { manifest } from './support/project';
import { run } from './support/run';

/** Such as `class-validator@0.14.0`, for the range `^0.14.0 || ^0.15.1`. */
const oldest = (name: string) => `${name}@${/[\d.]+/.exec(manifest.peerDependencies[name])}`;

/** A copy of the checkout that finds these packages first, and then the checkout's own. */
function checkoutWith(...packages: string[]): string {
  const installed = installProject(packages); // Which npm refuses, if one is outside its range.
  const outer = emptyProject();
  const copy = join(outer, 'checkout');
  symlinkSync(join(root, 'node_modules'), join(outer, 'node_modules'));
  renameSync(copyCheckout(), copy);
  renameSync(join(installed, 'node_modules/casework/dist'), join(copy, 'dist'));
  // Those that stay the checkout's, so that its other packages share their copy.
  mkdirSync(join(installed, 'unused'));
  const wanted = packages.map((each) => each.split('@')[0]);
  for (const name of ['casework', 'tsyringe', 'class-transformer', 'class-validator', 'reflect-metadata'])
    if (!wanted.includes(name)) renameSync(join(installed, 'node_modules', name), join(installed, 'unused', name));
  renameSync(join(installed, 'node_modules'), join(copy, 'node_modules'));

  for (const [name, version] of packages.map((each) => each.split('@')))
    expect(JSON.parse(readFileSync(join(copy, 'node_modules', name, 'package.json'), 'utf8')).version).toMatch(version);
  return copy;
}

/** Throws if a test fails. */
function passedIn(copy: string, ...args: string[]): number {
  const jest = join(root, 'node_modules/jest/bin/jest.js');
  run(copy, 'node', '--experimental-vm-modules', jest, '--silent', '--json', '--outputFile=result.json', ...args);
  return JSON.parse(readFileSync(join(copy, 'result.json'), 'utf8')).numPassedTests;
}

it('converts, validates and injects on the oldest class-validator and reflect-metadata', () => {
  const copy = checkoutWith(oldest('class-validator'), oldest('reflect-metadata'));
  const folders =
    'spec/(validation|scalars|attributes|conversion|output|json-schema|value-objects|explain|definition)/|container|wiring';
  const only = [
    '--selectProjects=default',
    `--testPathPatterns=${folders}`,
    '--testPathIgnorePatterns=compile|tsx|spec/(services|package|nestjs)',
    // All but two, of the option `validateIf`, which it does not have yet.
    '--testNamePattern=^(?!.*(and validateIf|@IsDefined under a condition))',
  ];
  expect(passedIn(copy, ...only)).toBeGreaterThan(500);
});

const NEWER = 'bullmq-(attempts|deduplication|outcome|schedule)|redis-outages|worker-processes';

it.each([
  [oldest('bullmq'), 'bullmq-(?!sample)|redis-outages|worker-processes'],
  ['bullmq@5', NEWER],
  ['bullmq@6.0.0', NEWER],
])('runs jobs on %s', (bullmq, specs) => {
  const copy = checkoutWith(bullmq, 'ioredis@5');
  expect(passedIn(copy, '-c', '.config/jest.services.config.ts', `--testPathPatterns=${specs}`)).toBeGreaterThan(30);
});
