import { join } from 'node:path';
import { emptyProject } from './pack';
import { run } from './run';

/** The program of another major version of Node: the one that `NODE_22` and the like name, or else conda-forge's. */
export function nodeOf(major: number): string {
  const named = process.env[`NODE_${major}`];
  if (named) return named;
  const folder = join(emptyProject(), 'node');
  try {
    run('.', 'micromamba', 'create', '--yes', '--quiet', '--prefix', folder, '-c', 'conda-forge', `nodejs=${major}`);
  } catch (cause) {
    throw new Error(`This test needs Node ${major}. Set NODE_${major} to its path, or install micromamba.`, { cause });
  }
  return join(folder, 'bin/node');
}
