import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ts = (code, flag = '') => `\`\`\`ts${flag}\n${code}\n\`\`\`\n`;

const pages = {
  right: [
    '# A `good` page\n\n[Up](#a-good-page), [next](type.md), [away](https://example.com/none).\n',
    "<!-- setup\nimport { execute, Step, UseCase } from 'casework';\n-->\n",
    ts("@UseCase()\nclass Greet {\n  @Step() greet() { return 'hello'; }\n}"),
    ts("throw new Error('left out');", ' no-run'),
    ts('console.log(await execute(Greet).unwrap()); // => hello\n// @ts-expect-error\nconst n: number = "";'),
    ts(`console.log({ a: 'a'.repeat(80), b: [1] }); // => { a: '${'a'.repeat(80)}', b: [ 1 ] }`),
  ].join('\n'),
  type: `Text.\n\n${ts("import { Kind } from 'casework';")}\n${ts('const n: number = Kind.String.assert("");')}`,
  hidden: '<!-- setup\nconst n: number = "";\n-->\n',
  'no-run': ts('const n: number = "";', ' no-run'),
  'unchecked-result': ts('console.log(1); // => 1', ' no-run'),
  'needless-error': ts('// @ts-expect-error\nconst n = 1;'),
  result: ts('console.log(1); // => 1\nconsole.log(1 + 1); // => 3'),
  silent: ts('Math.abs(1); // => 1'),
  noisy: ts('console.log(1); // => 1\nconsole.log(2);'),
  throws: `Text.\n\n${ts("console.log(1); // => 1\nthrow new Error('boom');")}`,
  links: 'Text,\n[gone](gone.md).\n\n| A |\n|---|\n| [lost](right.md#lost) |\n',
  linted: ts("import { Step } from 'casework';\nexport class Greet { @Step() greet() {} }"),
  unreported: ts('// reported: anything\nconst n = 1;'),
  fence: ts('const n = 1;', ' norun'),
};

describe('the docs checker', () => {
  const folder = mkdtempSync(join(tmpdir(), 'casework-docs-'));
  const check = (...names) =>
    spawnSync(process.execPath, [require.resolve('tsx/cli'), join(__dirname, 'main.ts'), ...names], {
      cwd: folder,
      encoding: 'utf8',
    });
  let run;

  beforeAll(() => {
    for (const [name, text] of Object.entries(pages)) writeFileSync(join(folder, `${name}.md`), text);
    run = check(...Object.keys(pages).map((name) => `${name}.md`), 'absent.md');
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('passes a right page', () => expect(run.stdout).toContain('right.md: ok'));

  it('fails when any page does', () => expect(run.status).toBe(1));

  it.each([
    'type.md:8: TS2322',
    'hidden.md:2: TS2322',
    'no-run.md:2: TS2322',
    'unchecked-result.md:2: A no-run block cannot show a result',
    'needless-error.md:2: TS2578',
    'result.md:3: Shown:   3\n    Printed: 2',
    'silent.md:2: Shown:   1\n    Printed: (nothing)',
    'noisy.md:2: Printed, but not shown:\n    2',
    'throws.md:5: The page threw',
    'links.md:2: The link gone.md leads to no file',
    'links.md:6: The link right.md#lost leads to no heading',
    'linted.md:3: Greet has steps but is no use case',
    'unreported.md:3: The linter does not report: anything',
    'fence.md:1: A fence is',
    'absent.md:1: There is no such page',
  ])('reports %j', (fault) => expect(run.stdout).toContain(fault));
});
