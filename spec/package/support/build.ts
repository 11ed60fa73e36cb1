import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The checkout. */
export const root = resolve(__dirname, '../../..');

/**
 * Builds the package into a project of its own for as long as `use` runs, so that a check never reads a stale `dist/`
 * or one that another process is writing. A file in that project imports 'casework', and the checkout's packages, by name.
 */
export function withBuild<T>(use: (project: string, built: string) => T): T {
  mkdirSync(join(root, 'tmp'), { recursive: true });
  const project = mkdtempSync(join(root, 'tmp', 'build-'));
  const built = join(project, 'node_modules/casework');
  try {
    cpSync(join(root, 'package.json'), join(built, 'package.json'));
    writeFileSync(join(project, 'package.json'), '{}');
    // `npm run build` checks the library's types; here only its output matters.
    const flags = ['-p', '.config/tsconfig.build.json', '--noCheck', '--outDir', join(built, 'dist')];
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags], { cwd: root, stdio: 'inherit' });
    return use(project, built);
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
