import { join } from 'node:path';
import { RuleTester } from '@typescript-eslint/rule-tester';
import casework from '../../lib/eslint';

const { rules } = casework as any;
const tester = new RuleTester({
  languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: join(__dirname, 'project') } },
});

const useCase = (members: string, imports = 'Step, UseCase', before = '') =>
  `import { ${imports} } from 'casework';\n${before}\n@UseCase()\nclass Edit {\n  ${members}\n  @Step() run() {}\n}`;

/** One report, and the code that each of its suggestions gives. */
const reports = (code: string, messageId: string, outputs: Record<string, string> = {}) => ({
  code,
  errors: [{ messageId, suggestions: Object.entries(outputs).map(([messageId, output]) => ({ messageId, output })) }],
});

tester.run('no-undecorated-member', rules['no-undecorated-member'], {
  valid: [
    useCase('helper() {}').replace('@UseCase()', "@UseCase({ allow: ['undecoratedMethod'] })"),
    `const UseCase = () => (type: unknown) => {};\n@UseCase() class OfAnotherLibrary { run() {} }`,
    {
      code: "import { UseCase } from 'casework';",
      filename: 'plain.js',
      languageOptions: { parserOptions: { project: false } },
    },
  ],
  invalid: [
    reports(useCase('async mayEdit() { return true; }'), 'method', {
      decorate: useCase('@PreCondition() async mayEdit() { return true; }', 'Step, UseCase, PreCondition'),
      hide: useCase('private async mayEdit() { return true; }'),
    }),
    reports(useCase('public inner!: Runner<typeof Other>;', 'Runner, Step, UseCase'), 'field', {
      decorate: useCase('@Step(Other) public inner!: Runner<typeof Other>;', 'Runner, Step, UseCase'),
      hide: useCase('private inner!: Runner<typeof Other>;', 'Runner, Step, UseCase'),
    }),
    reports(
      useCase('@Rule() // why\n title!: string;', undefined, 'const Rule = () => () => {}, Attribute = 1;'),
      'field',
      {
        decorate: useCase(
          '@CaseworkAttribute() @Rule() // why\n title!: string;',
          'Step, UseCase, Attribute as CaseworkAttribute',
          'const Rule = () => () => {}, Attribute = 1;',
        ),
        hide: useCase(
          '@Rule() // why\n private title!: string;',
          undefined,
          'const Rule = () => () => {}, Attribute = 1;',
        ),
      },
    ),
    reports(useCase('constructor(readonly store: object) {}'), 'helper', {
      hide: useCase('constructor(private readonly store: object) {}'),
    }),
    reports(useCase('get size() { return 1; } set size(_size) {}'), 'helper', {
      hide: useCase('private get size() { return 1; } private set size(_size) {}'),
    }),
    { ...reports(useCase(''), 'untyped'), languageOptions: { parserOptions: { project: false } } },
  ],
});

tester.run('no-undecorated-class', rules['no-undecorated-class'], {
  valid: [],
  invalid: [
    reports("import * as c from 'casework';\nexport class Edit { @c.Step() run() {} }", 'undecorated', {
      decorate:
        "import { UseCase } from 'casework';\nimport * as c from 'casework';\n@UseCase()\nexport class Edit { @c.Step() run() {} }",
    }),
  ],
});

const attribute = (text: string, more = '') =>
  useCase(text, `Attribute, Step, UseCase${more}`, 'enum Role { A, B, C }');

tester.run('no-bare-attribute', rules['no-bare-attribute'], {
  valid: [],
  invalid: [
    reports(attribute('@Attribute() role!: Role;'), 'bare', {
      oneOf: attribute('@Attribute(Kind.oneOf(Role)) role!: Role;', ', Kind'),
    }),
    reports(attribute("@Attribute({ optional: true }) role?: 'none' | Role.A;", ', Kind'), 'bare', {
      oneOf: attribute("@Attribute(Kind.oneOf('none', Role.A), { optional: true }) role?: 'none' | Role.A;", ', Kind'),
    }),
    reports(attribute('@Attribute() readonly limit = 20;'), 'literal', {
      annotate: attribute('@Attribute() readonly limit: Default<number> = 20;', ', type Default'),
    }),
  ],
});

const condition = (text: string) =>
  useCase(`@PreCondition() ${text} { return JSON.parse(''); }`, 'PreCondition, Step, UseCase');

tester.run('no-hidden-ending', rules['no-hidden-ending'], {
  valid: [],
  invalid: [
    reports(condition('admin()'), 'any', { annotate: condition('admin(): boolean') }),
    reports(condition('async admin(): Promise<any>'), 'any', {
      annotate: condition('async admin(): Promise<boolean>'),
    }),
  ],
});

const call = (text: string) => `${useCase('', 'execute, Step, UseCase')}\n${text};`;

tester.run('no-ignored-outcome', rules['no-ignored-outcome'], {
  valid: [],
  invalid: [
    reports(call('await execute(Edit)'), 'ignored', {
      unwrap: call('await execute(Edit).unwrap()'),
      discard: call('void (await execute(Edit))'),
    }),
  ],
});
