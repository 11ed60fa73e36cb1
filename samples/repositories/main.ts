import 'reflect-metadata';
import { join, resolve } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { container } from 'tsyringe';
import { actions } from './actions';
import { openDatabase } from './database';
import { Projects, type User } from './projects';
import { BadRequestFile, parseRequest, readLines } from './request-file';

async function main(path: string): Promise<void> {
  const lines = readLines(path);
  const database = await openDatabase();
  try {
    const projects = container.registerInstance(PGlite, database).resolve(Projects);
    const users = await projects.users();
    for (const { number, text } of lines) {
      await answer(text, users).then((outcome) => console.log(`${text}\n  → ${outcome}`), report(`${path}:${number}`));
    }
    console.log(['', 'Public activity:', ...(await projects.activity()).map((text) => `  ${text}`)].join('\n'));
  } finally {
    await database.close();
  }
}

async function answer(line: string, users: readonly User[]): Promise<string> {
  const { login, action, body } = parseRequest(line);
  const user = users.find((each) => each.login === login);
  if (user === undefined && login !== 'anonymous') {
    throw new BadRequestFile(
      `there is no user "${login}"; use ${users.map((each) => each.login).join(', ')} or anonymous`,
    );
  }
  const act = actions.get(action);
  if (act === undefined)
    throw new BadRequestFile(`there is no action "${action}"; use ${[...actions.keys()].join(' or ')}`);
  return act(body, { user });
}

function report(place: string): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof BadRequestFile)) throw error;
    console.error(`${place}: ${error.message}`);
    process.exitCode = 1;
  };
}

const [file = join(__dirname, 'requests.txt'), ...extra] = process.argv.slice(2);
if (extra.length > 0 || file.startsWith('-')) {
  console.error(
    'Usage: npm start -- [file]\nEach line of the file is a request, such as: ada create projectId=1&name=notes',
  );
  process.exitCode = 2;
} else {
  // npm runs a script in the package's folder, and keeps the folder that the user was in as INIT_CWD.
  const path = resolve(process.env.INIT_CWD ?? '.', file);
  main(path).catch(report(path));
}
