import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port';

/** A real Redis on 127.0.0.1, with its files in a temporary folder. */
export class RedisServer {
  private process: ChildProcess | undefined;
  private readonly folder = mkdtempSync(join(tmpdir(), 'casework-redis-'));

  private constructor(
    readonly connection: { host: string; port: number },
    private readonly persistent: boolean,
  ) {}

  /** With `persistent`, each write is on disk before it is confirmed. */
  static async start({ persistent = false } = {}): Promise<RedisServer> {
    const server = new RedisServer({ host: '127.0.0.1', port: await freePort() }, persistent);
    await server.boot().catch(async (error) => {
      await server.stop();
      throw error;
    });
    return server;
  }

  /** Starts it again after `crash`, on the same port and files. */
  boot(): Promise<void> {
    const { host, port } = this.connection;
    const settings = {
      bind: host,
      port,
      dir: this.folder,
      save: '',
      appendonly: this.persistent ? 'yes' : 'no',
      appendfsync: 'always',
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    const server = (this.process = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] }));
    return new Promise((resolve, reject) => {
      let log = '';
      server.stdout.on('data', (chunk) => (log += chunk).includes('Ready to accept connections') && resolve());
      server.once('exit', () => reject(new Error(`redis-server did not start:\n${log}`)));
      server.once('error', (cause) =>
        reject(
          new Error('These tests need redis-server on the PATH. On Debian: apt-get install redis-server', { cause }),
        ),
      );
    });
  }

  /** As in a power cut: it gets no chance to save or to say goodbye. */
  async crash(): Promise<void> {
    const server = this.process;
    this.process = undefined;
    if (server?.pid && server.kill('SIGKILL')) await once(server, 'exit');
  }

  /** Its connections stay open, but it answers nothing until the function that this gives is called. */
  freeze(): () => void {
    this.process?.kill('SIGSTOP');
    return () => this.process?.kill('SIGCONT');
  }

  async stop(): Promise<void> {
    await this.crash();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
