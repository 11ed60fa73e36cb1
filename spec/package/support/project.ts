import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './build';
import { run } from './run';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** `casework`, `casework/http` and so on. */
export const subpaths = Object.keys(manifest.exports)
  .filter((key) => key !== './package.json')
  .map((key) => `casework${key.slice(1)}`);

/** These packages, at the ranges that this repository is developed with. */
export function asDeveloped(...names: string[]): string[] {
  return names.map((name) => `${name}@${manifest.devDependencies[name] ?? manifest.peerDependencies[name]}`);
}

export const typeScriptVersions = ['5.9', '6', '7'];

/** Every supported compiler, side by side. */
export const compilers = typeScriptVersions.map((version) => `typescript-${version}@npm:typescript@${version}`);

export function addFixture(project: string, name: string): void {
  cpSync(join(__dirname, '../fixtures', name), project, { recursive: true });
}

/** Writes the tsconfig.json of a strict project that checks its libraries and emits declarations. */
export function configure(project: string, include: string[], options: object = {}): void {
  const compilerOptions = {
    target: 'ES2022',
    module: 'node20',
    types: ['node'],
    strict: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    skipLibCheck: false,
    declaration: true,
    rootDir: '.',
    outDir: 'out',
    ...options,
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include }));
}

/** Runs one of `compilers`, or else the project's own `typescript`. Throws with its errors. */
export function tsc(project: string, version?: string): string {
  return run(project, 'node', `node_modules/typescript${version ? `-${version}` : ''}/bin/tsc`, '--pretty', 'false');
}
