import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The checkout. */
export const root = resolve(__dirname, '../../..');

/**
 * Builds the package into a folder of its own for as long as `use` runs, so that a check never reads a stale `dist/`
 * or one that another process is writing. A file in that folder can import 'casework' by name.
 */
export function withBuild<T>(use: (folder: string) => T): T {
  mkdirSync(join(root, 'tmp'), { recursive: true });
  const folder = mkdtempSync(join(root, 'tmp', 'build-'));
  try {
    copyFileSync(join(root, 'package.json'), join(folder, 'package.json'));
    // `npm run build` checks the library's types; here only its output matters.
    const flags = ['-p', '.config/tsconfig.build.json', '--noCheck', '--outDir', join(folder, 'dist')];
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags], { cwd: root, stdio: 'inherit' });
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
