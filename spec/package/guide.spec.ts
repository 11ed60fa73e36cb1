// Does what the guide tells a reader to do, in an empty folder beside the packed package.
import MarkdownIt from 'markdown-it';
import { spawn, type ChildProcess } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { freePort } from '../services/support/free-port';
import { root } from './support/build';
import { emptyProject, packedTarball } from './support/pack';
import { run } from './support/run';

/** A page's fenced blocks, and as `sh` the commands in `<!-- follow`, which stand for what its prose asks. */
function blocksOf(page: string): { language: string; text: string }[] {
  return new MarkdownIt({ html: true }).parse(page, {}).flatMap(({ type, info, content }) => {
    if (type === 'fence') return [{ language: info, text: content }];
    const hidden = type === 'html_block' && /^<!-- follow\n([^]*)-->/.exec(content);
    return hidden ? [{ language: 'sh', text: hidden[1]! }] : [];
  });
}

class Reader {
  folder = emptyProject();
  private printed = '';
  private server: ChildProcess | undefined;

  constructor() {
    rmSync(join(this.folder, 'package.json'));
    mkdirSync(join(this.folder, 'casework'));
    copyFileSync(packedTarball(), join(this.folder, 'casework', basename(packedTarball())));
  }

  /** A block is a command, what the last command printed, or a file that has its name on its first line. */
  async follow({ language, text }: { language: string; text: string }): Promise<void> {
    if (language === 'text') for (const line of text.trim().split('\n')) expect(this.printed).toContain(line);
    else if (language !== 'sh') writeFileSync(join(this.folder, /^\/\/ (\S+)\n/.exec(text)![1]!), text);
    else if (text.includes('dist/main.js')) await this.serve(text);
    else {
      const lines = run(this.folder, 'bash', '-ec', `exec 2>&1\n${text}\ntest $? = 0\necho\npwd`).trimEnd().split('\n');
      this.folder = lines.pop()!;
      this.printed = lines.join('\n');
    }
  }

  leave(): void {
    if (this.server?.exitCode === null) process.kill(-this.server.pid!);
  }

  private serve(command: string): Promise<void> {
    const server = (this.server = spawn('bash', ['-ec', command], { cwd: this.folder, detached: true }));
    let printed = '';
    return new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => (printed += chunk));
      server.stdout.on('data', (chunk) => (printed += chunk).includes('successfully started') && resolve());
      server.on('exit', () => reject(new Error(`The server ended:\n${printed}`)));
    });
  }
}

let reader: Reader;
beforeEach(() => void (reader = new Reader()));
afterEach(() => reader.leave());

it('the guide leads from an empty folder to a served and tested application', async () => {
  const port = String(await freePort());
  const guide = readFileSync(join(root, 'docs/guide.md'), 'utf8').replaceAll('3000', port);
  for (const block of blocksOf(guide)) await reader.follow(block);

  const get = (path: string) => run(reader.folder, 'curl', '--silent', '--fail', `127.0.0.1:${port}/${path}`);
  const { paths, components } = JSON.parse(get('docs-json'));
  expect(get('docs')).toContain('swagger-ui');
  expect(Object.keys(paths['/bookings'].post.responses)).toEqual(['201', '401', '409', '422']);
  expect(Object.keys(components.schemas.Ticket.properties)).toEqual(['user', 'seats']);
});
