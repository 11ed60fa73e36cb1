import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './support/build';
import { installProject } from './support/pack';
import {
  addFixture,
  asDeveloped,
  compilers,
  configure,
  manifest,
  subpaths,
  tsc,
  typeScriptVersions,
} from './support/project';
import { run } from './support/run';

const optional = Object.keys(manifest.peerDependenciesMeta);
const always = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => !optional.includes(name),
);
const nest = ['@nestjs/common', '@nestjs/core', 'rxjs'];

/** What a subpath may load, beside the root and the packages that are always installed. */
const allowed = {
  casework: [],
  'casework/http': [],
  'casework/testing': [],
  'casework/transactions': [],
  'casework/nestjs': ['casework/http', ...nest],
  'casework/nestjs/swagger': ['casework/http', 'casework/nestjs', ...nest, '@nestjs/swagger'],
  // A job carries its caller's trace, if OpenTelemetry is installed.
  'casework/bullmq': ['bullmq', '@ungap/structured-clone', '@opentelemetry/api'],
  // DBOS itself is loaded by launch.
  'casework/dbos': ['@ungap/structured-clone', '@opentelemetry/api'],
  'casework/opentelemetry': ['@opentelemetry/api'],
  'casework/eslint': ['@typescript-eslint/utils', 'typescript'],
};

/** The development packages that the type tests import. */
function importsOf(folder) {
  const imported = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => ts.preProcessFile(readFileSync(join(folder, file), 'utf8')).importedFiles)
    .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0]);
  return imported.flatMap((name) => [name, `@types/${name}`]).filter((name) => name in manifest.devDependencies);
}

describe('with no optional peer', () => {
  let project;
  beforeAll(() => void (project = installProject([])));

  it('none gets installed', () => {
    expect(optional.filter((name) => existsSync(join(project, 'node_modules', name)))).toEqual([]);
  });

  it.each(subpaths.filter((name) => allowed[name]?.length === 0))('%s loads', (name) => {
    expect(run(project, 'node', '-p', `Object.keys(require('${name}')).length > 0`)).toBe('true\n');
  });
});

describe('with every peer', () => {
  const typeTests = join(root, 'spec/types');
  let project;

  beforeAll(() => {
    const packages = new Set([...optional, 'ioredis', '@types/node', ...importsOf(typeTests)]);
    project = installProject([...compilers, ...asDeveloped(...packages)]);
    addFixture(project, 'peers');
    cpSync(typeTests, join(project, 'types'), { recursive: true, filter: (path) => !path.endsWith('.json') });
    const lines = subpaths.map((name, index) => `export import subpath${index} = require('${name}');`);
    writeFileSync(join(project, 'everything.ts'), lines.join('\n'));
  });

  it.each(subpaths)('%s loads only its own', (name) => {
    const loaded = JSON.parse(run(project, 'node', 'loads.cjs', name));
    const own = ['casework', name, ...always, ...allowed[name]];
    expect(loaded.subpaths).toContain(name);
    expect([...loaded.packages, ...loaded.subpaths].filter((each) => !own.includes(each))).toEqual([]);
  });

  // The plugin is a default export, with no names.
  it.each(subpaths.filter((name) => name !== 'casework/eslint'))('%s gives an ES module every name', (name) => {
    expect(run(project, 'node', 'names.mjs', name)).toBe('[]\n');
  });

  it.each(typeScriptVersions)('TypeScript %s passes the type tests and every declaration', (version) => {
    const strictness = { noUncheckedIndexedAccess: true, noImplicitOverride: true, isolatedModules: true };
    configure(project, ['types', 'everything.ts'], { ...strictness, lib: ['ES2023'], noEmit: true });
    expect(tsc(project, version)).toBe('');
  });
});
