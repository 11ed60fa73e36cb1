import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { figure, median, table } from './measure';

const ROUNDS = 3;

const file = (index: number): string => `
import { Attribute, execute, failure, flow, Kind, PreCondition, Step, UseCase } from 'casework';
import { Length } from 'class-validator';
import { Form, Notify, Store, type Caller } from './shared';

@UseCase()
export class Create${index} {
  @Attribute() @Length(1, 64) readonly name!: string;
  @Attribute(Kind.Integer) readonly projectId!: number;
  @Attribute({ optional: true }) readonly note${index}?: string;
  constructor(private readonly store: Store) {}
  @PreCondition() userRequired(_input: unknown, { user }: Caller) { return user !== undefined; }
  @Step({ undo: 'remove' }) async create({ name }: { name: string }) {
    if (await this.store.has(name)) return failure('taken${index}', { name });
    return { id: this.projectId, key${index}: name };
  }
  @Step() announce({ id }: { id: number }) { this.store.log(id); }
  private remove({ id }: { id: number }) { this.store.log(id); }
}

export const Flow${index} = flow([Create${index}, Notify], { input: Form });

export const call${index} = (user: string) =>
  execute(Create${index}, { name: 'a', projectId: '1' }, { user })
    .when('success', ({ id }) => id)
    .when(['userRequired', 'validationFailed'], () => 400)
    .when('taken${index}', ({ name }) => name.length)
    .exhaustive();`;

const shared = `
import { Attribute, Step, UseCase } from 'casework';
export interface Caller { user?: string }
export class Store { has(name: string) { return Promise.resolve(name === ''); } log(id: number) { return id; } }
export class Form { @Attribute() readonly name!: string; @Attribute() readonly projectId!: number; }
@UseCase() export class Notify { @Attribute() readonly id!: number; @Step() send() {} }`;

// The time is taken inside, so that loading ESLint and the compiler does not water the ratio down.
const script = `
const { ESLint } = require('eslint');
const tseslint = require('typescript-eslint');
const start = process.cpuUsage();
const overrideConfig = [
  ...tseslint.configs.recommendedTypeChecked,
  ...(process.argv[2] === 'with' ? [require('casework/eslint').configs.recommended] : []),
  { languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } } },
];
new ESLint({ cwd: __dirname, overrideConfigFile: true, overrideConfig }).lintFiles('*.ts').then((files) => {
  const { user, system } = process.cpuUsage(start);
  const messages = files.flatMap((each) => each.messages);
  if (files.length !== 201 || messages.length > 0) throw new Error(JSON.stringify(messages[0] ?? files.length));
  console.log((user + system) / 1e6);
});`;

export function linter(): void {
  // Inside the package, where 'casework' resolves to the build.
  mkdirSync('tmp', { recursive: true });
  const folder = resolve(mkdtempSync(join('tmp', 'bench-')));
  const compilerOptions = { strict: true, experimentalDecorators: true, module: 'node20', types: ['node'] };
  try {
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    writeFileSync(join(folder, 'lint.cjs'), script);
    writeFileSync(join(folder, 'shared.ts'), shared);
    for (let index = 0; index < 200; index++) writeFileSync(join(folder, `create-${index}.ts`), file(index));

    const seconds = (mode: string): number => Number(execFileSync(process.execPath, [join(folder, 'lint.cjs'), mode]));
    const rounds = Array.from({ length: ROUNDS }, () => ({ without: seconds('without'), with: seconds('with') }));
    const [without, added] = [median(rounds.map((each) => each.without)), median(rounds.map((each) => each.with))];
    table(
      'ESLint on 200 use cases, each with a flow and a call',
      ['', 'CPU seconds', 'Ratio'],
      [
        ["typescript-eslint's recommendedTypeChecked", figure(without), '1'],
        ["and Casework's recommended", figure(added), figure(added / without)],
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
