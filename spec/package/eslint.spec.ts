import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './support/build';
import { installProject } from './support/pack';
import { addFixture, asDeveloped, configure, tsc } from './support/project';
import { run } from './support/run';

/** The configuration that the manual shows, with every report a warning, so that ESLint exits with 0. */
function configuration(): string {
  const [, shown] = /```js\n([^]*?)\];\n```/.exec(readFileSync(join(root, 'docs/linter.md'), 'utf8'))!;
  const rules = "Object.fromEntries(Object.keys(casework.configs.recommended.rules).map((name) => [name, 'warn']))";
  return `${shown}{ plugins: { casework }, rules: ${rules} }];`;
}

describe.each([
  ['9.0.0', 'typescript-eslint@8.0.0', 'typescript@5.5'],
  ['9', 'typescript-eslint@8', 'typescript@5.9'],
  ['10', ...asDeveloped('typescript-eslint', 'typescript')],
])('ESLint %s with %s and %s', (version, ...others) => {
  let project: string;
  const eslint = (...args: string[]) => run(project, 'node', 'node_modules/eslint/bin/eslint.js', ...args);

  beforeAll(() => {
    project = installProject([`eslint@${version}`, ...others, ...asDeveloped('@types/node')]);
    addFixture(project, 'eslint');
    cpSync(join(root, 'samples/checkout'), join(project, 'src/checkout'), { recursive: true });
    configure(project, ['src'], { module: 'node16', lib: ['ES2023'] });
    writeFileSync(join(project, 'eslint.config.mjs'), configuration());
  });

  it('reports each fault, and nothing in a sample or in plain JavaScript', () => {
    expect(eslint('--version')).toMatch(`v${version}`);
    const files = JSON.parse(eslint('--format=json', 'src', 'eslint.config.mjs'));
    expect(files.flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId)).sort()).toEqual([
      'casework/no-bare-attribute',
      'casework/no-hidden-ending',
      'casework/no-ignored-outcome',
      'casework/no-mismatched-result',
      'casework/no-mismatched-step',
      'casework/no-missing-attribute',
      'casework/no-missing-context',
      'casework/no-open-input',
      'casework/no-truthy-grant',
      'casework/no-undecorated-class',
      'casework/no-undecorated-member',
    ]);
  });

  it('is one object to import and to require', () => {
    const script =
      "import('casework/eslint').then(({ default: p }) => console.log(p === require('casework/eslint').default))";
    expect(run(project, 'node', '-e', script)).toBe('true\n');
  });

  // defineConfig is younger than ESLint 9.0.
  if (version !== '9.0.0')
    it('fits a configuration that is written in TypeScript', () => {
      configure(project, ['typed.mts'], { noEmit: true, skipLibCheck: true });
      expect(tsc(project)).toBe('');
    });
});
