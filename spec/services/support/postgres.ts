import { execFile, execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { Client } from 'pg';
import { freePort } from './free-port';

export interface Postgres {
  readonly url: string;
  /** Cuts off every client and ends the server, keeping its data. After a `'crash'` the next start has to recover. */
  halt(how?: 'shutdown' | 'crash'): Promise<void>;
  /** Starts a halted server again, at the same address. */
  resume(): Promise<void>;
  /** Makes an empty database, and gives its URL. */
  createDatabase(): Promise<string>;
  /** Ends the server, and deletes its folder. */
  stop(): Promise<void>;
}

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
function likelyFolders(): string[] {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  return [...versions.map((version) => join(debian, version, 'bin')), ...(process.env.PATH ?? '').split(delimiter)];
}

/** PostgreSQL refuses to run as root. */
function owner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** A PostgreSQL server of the tests' own, in a temporary folder, on 127.0.0.1 and a free port. */
export async function startPostgres(folders = likelyFolders()): Promise<Postgres> {
  const programs = folders.find((folder) => ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))));
  if (!programs)
    throw new Error(
      "These tests need PostgreSQL's initdb and postgres. On Debian or Ubuntu, run: apt-get install postgresql. Elsewhere, put them on the PATH.",
    );

  const user = owner();
  const folder = mkdtempSync(join(tmpdir(), 'casework-postgres-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  // Any user of the machine can reach the port, and a superuser can run programs.
  const password = randomBytes(16).toString('hex');
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  try {
    writeFileSync(join(folder, 'password'), password);
    if (user) for (const path of [folder, join(folder, 'password')]) chownSync(path, user.uid, user.gid);
    const flags = [
      '-D',
      'data',
      '-U',
      'casework',
      '--pwfile=password',
      '--auth=scram-sha-256',
      '-E',
      'UTF8',
      '--no-sync',
    ];
    await promisify(execFile)(join(programs, 'initdb'), flags, options);
  } catch (error) {
    remove();
    throw error;
  }

  const port = await freePort();
  const start = () => serve(join(programs, 'postgres'), port, options);
  let server = await start().catch((error) => (remove(), Promise.reject(error)));
  const urlOf = (database: string) => `postgres://casework:${password}@127.0.0.1:${port}/${database}`;
  let databases = 0;

  return {
    url: urlOf('postgres'),
    halt: (how) => server.end(how === 'crash' ? 'SIGQUIT' : 'SIGINT'),
    resume: async () => void (server = await start()),
    async createDatabase() {
      const name = `database_${++databases}`;
      const client = new Client(urlOf('postgres'));
      await client.connect();
      await client.query(`create database ${name}`).finally(() => client.end());
      return urlOf(name);
    },
    async stop() {
      // A pool's end() resolves before its sockets have closed, and a client that is cut off then emits an error.
      const impatient = setTimeout(() => server.end('SIGINT'), 10_000);
      await server.end('SIGTERM'); // Its "smart" shutdown, which waits for the clients.
      clearTimeout(impatient);
      remove();
    },
  };
}

async function serve(program: string, port: number, options: SpawnOptions) {
  const settings = ['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off'];
  const server = spawn(program, ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = new Promise<void>((resolve) => server.on('close', () => resolve()));

  await new Promise<void>((resolve, reject) => {
    let output = '';
    server.on('error', reject);
    void ended.then(() => reject(new Error(`PostgreSQL did not start:\n${output}`)));
    server.stderr!.on('data', (chunk) => {
      output = `${output}${chunk}`.slice(-4000);
      if (output.includes('ready to accept connections')) resolve();
    });
  });
  return { end: (signal: NodeJS.Signals) => (server.kill(signal), ended) };
}
