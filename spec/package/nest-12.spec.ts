// Nest 12 is ESM only, which jest cannot load from CommonJS on Node 20, and it cannot be installed beside Nest 11.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installProject } from './support/pack';
import { run } from './support/run';

const { devDependencies } = require('../../package.json');

const nest = [
  'common',
  'core',
  'platform-express',
  'platform-fastify',
  'swagger',
  'testing',
  'microservices',
  'cache-manager',
];
const companions = ['@nestjs/graphql@14', '@nestjs/apollo@14', '@fastify/multipart@10'];
const tools = [
  '@seriousme/openapi-schema-validator',
  '@types/node',
  'ajv',
  'typescript',
  'zod',
  'valibot',
  '@valibot/to-json-schema',
  'cache-manager',
  'graphql',
  '@apollo/server',
  '@as-integrations/express5',
];
const specs = readdirSync(join(__dirname, '../nestjs')).filter((name) => name.endsWith('.spec.ts'));

describe('on Nest 12', () => {
  let project: string;
  const tsc = (...args: string[]) => run(project, process.execPath, 'node_modules/typescript/bin/tsc', ...args);

  /** Throws if a test fails. */
  function passing(...args: string[]) {
    const report = run(project, process.execPath, '--test', '--test-reporter=tap', ...args);
    return Number(/^# pass (\d+)$/m.exec(report)?.[1]);
  }

  beforeAll(() => {
    project = installProject([
      ...nest.map((name) => `@nestjs/${name}@12`),
      ...companions,
      ...tools.map((name) => `${name}@${devDependencies[name]}`),
      `expect@${devDependencies.jest}`,
    ]);
    cpSync(join(__dirname, 'nest-12'), project, { recursive: true });
    cpSync(join(__dirname, '../nestjs'), join(project, 'spec'), { recursive: true });
    tsc('-p', 'tsconfig.specs.json');
  });

  it('an application in ES modules compiles and runs', () => {
    tsc();
    expect(passing('app.test.mjs')).toBe(1);
  });

  it.each(specs)('spec/nestjs/%s passes', (spec) => {
    expect(passing('--require', './globals.cjs', `spec/${spec.replace(/ts$/, 'js')}`)).toBeGreaterThan(1);
  });
});
