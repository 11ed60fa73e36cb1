import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './support/build';
import { packedTarball } from './support/pack';
import { manifest } from './support/project';
import { run } from './support/run';

describe('the tarball', () => {
  let files;
  beforeAll(() => {
    files = run(root, 'tar', '-tzf', packedTarball())
      .replaceAll(/^package\//gm, '')
      .trim()
      .split('\n');
  });

  it('holds the build, the manifest, the README and the licence, and nothing else', () => {
    expect(files.filter((file) => !/^dist\/.*\.(js|d\.ts)$/.test(file)).sort()).toEqual([
      'LICENSE',
      'README.md',
      'package.json',
    ]);
  });

  it('holds nothing that an earlier build left behind', () => {
    const sourceOf = (file) => join(root, file.replace(/^dist/, 'lib').replace(/\.(js|d\.ts)$/, '.ts'));
    expect(files.filter((file) => file.startsWith('dist/') && !existsSync(sourceOf(file)))).toEqual([]);
  });

  it('holds every file that the manifest names', () => {
    const named = JSON.stringify(manifest).match(/(?<=")\.\/dist\/[^"]+/g);
    expect(named.filter((path) => !files.includes(path.slice(2)))).toEqual([]);
  });

  it('passes publint', () => {
    expect(run(root, 'npx', '--no', '--', 'publint', 'run', packedTarball(), '--strict')).toContain('publint');
  });

  it('passes attw', () => {
    expect(run(root, 'npx', '--no', '--', 'attw', packedTarball(), '--format=ascii')).toContain('No problems found');
  });
});
