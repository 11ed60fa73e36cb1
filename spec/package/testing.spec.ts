import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installProject } from './support/pack';
import { addFixture, asDeveloped, configure, tsc } from './support/project';
import { run } from './support/run';

const install = (...packages) => installProject(asDeveloped('typescript', '@types/node', ...packages));

/** The first line alone decides which test runner's types the compiler sees. */
function addTests(project, firstLine) {
  addFixture(project, 'testing');
  const file = join(project, 'invite.test.ts');
  writeFileSync(file, `${firstLine}\n${readFileSync(file, 'utf8')}`);
}

const passedIn = (project, ...command) => JSON.parse(run(project, 'npx', '--no', '--', ...command)).numPassedTests;

describe('casework/testing under jest', () => {
  let project;
  beforeAll(() => void (project = install('jest', '@types/jest', '@jest/globals')));

  it.each([
    ['@types/jest', '/// <reference types="jest" />'],
    ['@jest/globals', "import { expect, test } from '@jest/globals';"],
  ])('compiles with the types of %s, and runs', (_types, firstLine) => {
    addTests(project, firstLine);
    configure(project, ['*.ts']);
    tsc(project);
    expect(passedIn(project, 'jest', '--json', '--rootDir=out', '--testRegex=test\\.js$')).toBe(2);
  });
});

describe('casework/testing under vitest', () => {
  it('compiles and runs in a project that has no jest', () => {
    const project = install('vitest');
    expect(existsSync(join(project, 'node_modules/expect'))).toBe(false);
    addTests(project, "import { expect, test } from 'vitest';");
    configure(project, ['*.ts'], { module: 'preserve', lib: ['ESNext', 'DOM'], noEmit: true });
    tsc(project);
    expect(passedIn(project, 'vitest', 'run', '--reporter=json')).toBe(2);
  });
});
