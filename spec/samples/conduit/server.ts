import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

export interface Conduit {
  readonly url: string;
  /** All that it has written to stderr. */
  complaints(): string;
  stop(): Promise<unknown>;
}

/** The sample in a process of its own, on a free port. */
export async function startConduit(env: NodeJS.ProcessEnv = {}): Promise<Conduit> {
  const server = spawn(process.execPath, ['-r', 'ts-node/register/transpile-only', 'samples/conduit/main.ts'], {
    cwd: join(__dirname, '../../..'),
    env: { ...process.env, PORT: '0', DATA_DIR: undefined, DATABASE_URL: undefined, ...env },
  });
  let [printed, complaints] = ['', ''];
  server.stderr.on('data', (chunk) => (complaints += chunk));
  const closed = once(server, 'close');
  const url = await new Promise<string>((resolve, reject) => {
    void closed.then(() => reject(new Error(`The sample stopped: ${printed}${complaints}`)));
    server.stdout.on('data', (chunk) => {
      const address = /is at (\S+)\/api,/.exec((printed += chunk))?.[1];
      if (address) resolve(address);
    });
  });
  return { url, complaints: () => complaints, stop: () => (server.kill(), closed) };
}
