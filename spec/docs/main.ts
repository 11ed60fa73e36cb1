// npm run test:docs [-- pages]: compiles the manual's examples, runs those that show a result, and follows its links.
import { existsSync, readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { root, withBuild } from '../package/support/build';
import { compile } from './compiler';
import { checkLinks } from './links';
import { readPage, toModule, type Example, type Fault } from './page';
import { checkResults, resultsOf } from './results';

function allPages(): string[] {
  const inside = (folder: string): string[] =>
    existsSync(join(root, folder)) ? readdirSync(join(root, folder)).map((name) => join(root, folder, name)) : [];
  return [
    join(root, 'README.md'),
    ...inside('docs').filter((file) => file.endsWith('.md')),
    ...inside('samples')
      .map((sample) => join(sample, 'README.md'))
      .filter(existsSync),
  ];
}

function checkExamples(examples: Example[], path: string): Fault[] {
  if (examples.length === 0) return [];
  const running = examples.filter(({ runs }) => runs);
  const faults = [
    ...compile(path, toModule(examples)),
    ...resultsOf(examples.filter(({ runs }) => !runs)).map(({ line }) => ({
      line,
      message: 'A no-run block cannot show a result with "// =>", since nothing would check it.',
    })),
  ];
  const results = resultsOf(running);
  if (faults.length > 0 || results.length === 0) return faults;
  if (running.length === examples.length) return checkResults(`${path}.mjs`, results);

  const missing = compile(`${path}-run`, toModule(running));
  if (missing.length === 0) return checkResults(`${path}-run.mjs`, results);
  return missing.map(({ line, message }) => ({ line, message: `Without the no-run blocks: ${message}` }));
}

function checkPage(file: string, path: string): Fault[] {
  if (!existsSync(file)) return [{ line: 1, message: 'There is no such page.' }];
  const { examples, links, faults } = readPage(file);
  return [...faults, ...checkLinks(file, links), ...checkExamples(examples, path)].sort((a, b) => a.line - b.line);
}

const pages = process.argv.length > 2 ? process.argv.slice(2).map((page) => resolve(page)) : allPages();

withBuild((folder) => {
  pages.forEach((file, index) => {
    const name = relative(process.cwd(), file);
    const faults = checkPage(file, join(folder, `page-${index}`));
    for (const { line, message } of faults) console.log(`${name}:${line}: ${message.replaceAll('\n', '\n    ')}`);
    if (faults.length > 0) process.exitCode = 1;
    else console.log(`${name}: ok`);
  });
});
