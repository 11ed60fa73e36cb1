import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { copyCheckout, emptyProject } from './support/pack';
import { addFixture } from './support/project';
import { run } from './support/run';

it('builds itself when it is installed from a git URL, and runs a use case', () => {
  const repository = copyCheckout();
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  run(repository, 'git', 'init', '--quiet');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', ...author, 'commit', '--quiet', '--message=Snapshot');

  const project = emptyProject();
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', `git+${pathToFileURL(repository)}`);
  addFixture(project, 'app');

  expect(run(project, 'node', 'mixed.mjs')).toBe('42\n8\n');
  expect(readdirSync(join(project, 'node_modules/casework'))).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
});
