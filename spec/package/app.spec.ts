import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyProject, installProject } from './support/pack';
import { addFixture, asDeveloped, compilers, configure, tsc, typeScriptVersions } from './support/project';
import { run } from './support/run';

const ORDERS = '["confirmed 2 x TEA","lines.0.quantity min","outOfStock","userRequired"]\n';

describe('an application that installs the tarball', () => {
  let project;

  beforeAll(() => {
    project = installProject([...compilers, ...asDeveloped('@types/node', 'tsx', 'esbuild')]);
    addFixture(project, 'app');
    for (const type of ['commonjs', 'module']) {
      mkdirSync(join(project, type));
      for (const file of ['shop.ts', 'main.ts']) copyFileSync(join(project, file), join(project, type, file));
      writeFileSync(join(project, type, 'package.json'), JSON.stringify({ type }));
    }
  });
  beforeEach(() => {
    rmSync(join(project, 'out'), { recursive: true, force: true });
    configure(project, ['commonjs', 'module']);
  });

  it('runs a use case from CommonJS and from an ES module, with one copy of the library', () => {
    expect(run(project, 'node', 'mixed.mjs')).toBe('42\n8\n');
  });

  it.each(typeScriptVersions)('compiles with TypeScript %s, with declarations and without skipLibCheck', (version) => {
    tsc(project, version);
    writeFileSync(join(project, 'out/module/package.json'), '{ "type": "module" }');
    expect(run(project, 'node', 'out/commonjs/main.js')).toBe(ORDERS);
    expect(run(project, 'node', 'out/module/main.js')).toBe(ORDERS);
    expect(readFileSync(join(project, 'out/module/shop.d.ts'), 'utf8')).not.toMatch(/\bany\b|casework\/dist/);
  });

  it.each(['commonjs', 'module'])('runs under tsx, as %s', (type) => {
    expect(run(project, 'npx', '--no', 'tsx', `${type}/main.ts`)).toBe(ORDERS);
  });

  it.each([
    ['cjs', 'main.cjs'],
    ['esm', 'main.mjs'],
  ])('runs away from node_modules, once esbuild has bundled and minified it as %s', (format, file) => {
    const elsewhere = emptyProject();
    const flags = ['--bundle', '--minify', '--platform=node', `--format=${format}`];
    run(project, 'npx', '--no', '--', 'esbuild', 'module/main.ts', ...flags, `--outfile=${join(elsewhere, file)}`);
    expect(run(elsewhere, 'node', file)).toBe(ORDERS);
  });
});
