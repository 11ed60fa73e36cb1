// The fixture is a new Next.js project with no next.config. Its tsconfig.json only gains the two decorator options.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { freePort } from '../services/support/free-port';
import { installProject } from './support/pack';
import { addFixture, asDeveloped } from './support/project';
import { environment, run } from './support/run';

const NEXT = 'node_modules/next/dist/bin/next';
let project: string;

beforeAll(() => {
  const react = ['react', 'react-dom', '@types/react'].map((name) => `${name}@19`);
  project = installProject(['next@16', ...react, 'typescript@5', ...asDeveloped('@types/node')]);
  addFixture(project, 'next');
});

describe.each([
  ['Turbopack', []],
  ['webpack', ['--webpack']],
])('a Next.js project that %s has built', (_bundler, flags) => {
  let server: ChildProcess;
  let url: string;

  beforeAll(async () => {
    run(project, 'node', NEXT, 'build', ...flags);
    const port = String(await freePort());
    url = `http://127.0.0.1:${port}`;
    server = spawn('node', [NEXT, 'start', '--hostname', '127.0.0.1', '--port', port], {
      cwd: project,
      env: environment,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    await new Promise((resolve, reject) => {
      server.stdout?.on('data', (chunk) => String(chunk).includes('Ready') && resolve(undefined));
      server.once('exit', () => reject(new Error('Next.js did not start.')));
    });
  });
  afterAll(async () => server?.kill('SIGKILL') && (await once(server, 'exit')));

  /** Posts the page's form as a browser without scripts does, and gives where the action sent it. */
  async function submit(fields: Record<string, string>) {
    const [action] = /\$ACTION_ID_\w+/.exec(await (await fetch(url)).text()) ?? [];
    const body = new FormData();
    for (const [name, value] of Object.entries({ [String(action)]: '', ...fields })) body.set(name, value);
    const { status, headers } = await fetch(url, {
      method: 'POST',
      body,
      redirect: 'manual',
      headers: { origin: url },
    });
    return `${status} ${headers.get('location')}`;
  }

  it('runs a use case as a server action', async () => {
    expect(await submit({ email: 'ADA@example.com', age: '36' })).toBe('303 /welcome/ada@example.com/37');
    expect(await submit({ email: 'ada', age: '7' })).toBe('303 /invalid/email-isEmail/age-min');
  });

  it('answers from a route handler, without what @Exclude hides', async () => {
    const body = JSON.stringify({ email: 'ada@example.com', age: 36 });
    const response = await fetch(`${url}/accounts`, { method: 'POST', body });
    expect(await response.json()).toEqual({ email: 'ada@example.com', nextAge: 37 });
  });
});
