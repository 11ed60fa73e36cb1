import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { nodeOf } from './support/node';
import { emptyProject, installProject } from './support/pack';
import { addFixture, asDeveloped, configure, tsc } from './support/project';
import { run } from './support/run';

const ORDERS = '["confirmed 2 x TEA","lines.0.quantity min","outOfStock","userRequired"]\n';
const GREETING = '200 {"text":"Hello, ADA, who is 37 next year"}\n';

let project: string;

beforeAll(() => {
  project = installProject([...asDeveloped('typescript', '@types/node', 'esbuild'), '@swc/core@1', 'bun@1']);
  addFixture(project, 'app');
  addFixture(project, 'hosts');
  configure(project, ['*.ts']);
  tsc(project);
});

it.each([22, 24])('runs on Node %d, from CommonJS and from an ES module', (major) => {
  const node = nodeOf(major);
  expect(run(project, node, '--version')).toMatch(`v${major}.`);
  expect(['out/main.js', 'out/greet.js', 'mixed.mjs'].map((file) => run(project, node, file))).toEqual([
    ORDERS,
    GREETING,
    '42\n8\n',
  ]);
});

it('runs on Bun, straight from TypeScript', () => {
  // The package's install script would only move one of these into place.
  const [build] = readdirSync(join(project, 'node_modules/@oven')).filter((name) => !name.includes('musl'));
  const bun = join(project, 'node_modules/@oven', build, 'bin/bun');
  expect(['main.ts', 'greet.ts'].map((file) => run(project, bun, '--no-install', file))).toEqual([ORDERS, GREETING]);
});

it.each(['commonjs', 'es6'])('runs once SWC has compiled it to %s', (type) => {
  run(project, 'node', 'swc.cjs', type);
  expect(['main.js', 'greet.js'].map((file) => run(project, 'node', join(type, file)))).toEqual([ORDERS, GREETING]);
});

it.each(['module', 'es2015'])("runs in a bundle that prefers each package's %s build", (field) => {
  const elsewhere = emptyProject();
  const flags = ['--bundle', '--platform=node', `--main-fields=${field},main`, `--outdir=${elsewhere}`];
  run(project, 'npx', '--no', '--', 'esbuild', 'out/greet.js', ...flags);
  expect(run(elsewhere, 'node', 'greet.js')).toBe(GREETING);
});
