import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './build';
import { run } from './run';

/** The folder outside the checkout that is removed when the run ends. */
function runFolder(): string {
  const folder = process.env.CASEWORK_PACKAGE_RUN;
  if (!folder) throw new Error('Run the package tests with `npm run test:package`.');
  return folder;
}

/** A copy of the checkout as it is now, without what git ignores. */
export function copyCheckout(): string {
  const copy = mkdtempSync(join(runFolder(), 'checkout-'));
  for (const file of run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

/** The path of what `npm pack` gives, made once in a run. */
export function packedTarball(): string {
  const find = (): string | undefined => readdirSync(runFolder()).find((name) => name.endsWith('.tgz'));
  if (!find()) {
    const copy = copyCheckout();
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    // A working checkout has leftovers of earlier builds, and none may be packed.
    mkdirSync(join(copy, 'dist'));
    writeFileSync(join(copy, 'dist/stale.js'), '');
    run(copy, 'npm', 'pack', '--pack-destination', runFolder());
  }
  return join(runFolder(), find()!);
}

/** A new project outside the checkout, with nothing installed. */
export function emptyProject(): string {
  const project = mkdtempSync(join(runFolder(), 'project-'));
  writeFileSync(join(project, 'package.json'), JSON.stringify({ name: 'app', private: true }));
  return project;
}

/** A new project outside the checkout, with the tarball and these packages (`'name@range'`) installed. */
export function installProject(dependencies: string[]): string {
  const project = emptyProject();
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline'];
  run(project, 'npm', 'install', ...flags, packedTarball(), ...dependencies);
  return project;
}
