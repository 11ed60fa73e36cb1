import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Too heavy for `npm ci`. The two old versions are ones that take a rolled-back commit for a success. */
const dependencies = {
  '@mikro-orm/core': '~6.6',
  '@mikro-orm/postgresql': '~6.6',
  '@nestjs-cls/transactional': '~3.3',
  '@nestjs-cls/transactional-adapter-typeorm': '~1.4',
  '@nestjs/common': '11',
  '@nestjs/core': '11',
  '@prisma/adapter-pg': '~7.10',
  '@prisma/client': '~7.10',
  '@types/node': '20',
  '@types/pg': '8',
  '@electric-sql/pglite': '0.3',
  'cls-hooked': '4',
  'drizzle-orm': '0.45',
  kysely: '0.28.8',
  'nestjs-cls': '6',
  pg: '8',
  postgres: '4',
  prisma: '~7.10',
  'reflect-metadata': '0.2',
  rxjs: '7',
  sequelize: '6',
};

export interface Orms {
  readonly folder: string;
  require(name: string): any;
  import(path: string): Promise<any>;
  remove(): void;
}

/** Installs the libraries outside the checkout. With `CASEWORK_ORMS` set to a folder, they are kept there for the next run. */
export function installOrms(): Orms {
  const kept = process.env.CASEWORK_ORMS;
  const folder = kept ?? mkdtempSync(join(tmpdir(), 'casework-orms-'));
  const remove = () => void (kept ?? rmSync(folder, { recursive: true, force: true }));
  // Generating needs no schema engine, but Prisma downloads one unless it is told of a file.
  const prisma = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: join(folder, 'schema.prisma') };
  const run = (program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd: folder, env: { ...process.env, ...prisma }, stdio: 'pipe' });

  try {
    if (!existsSync(join(folder, 'generated'))) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
      copyFileSync(join(__dirname, 'schema.prisma'), join(folder, 'schema.prisma'));
      run('npm', 'install', '--ignore-scripts', '--legacy-peer-deps', '--no-audit', '--no-fund', '--prefer-offline');
      run(process.execPath, 'node_modules/prisma/build/index.js', 'generate');
    }
  } catch (error) {
    remove();
    throw error;
  }
  return {
    folder,
    require: createRequire(join(folder, 'package.json')),
    import: (path) => import(join(folder, 'node_modules', path)),
    remove,
  };
}
