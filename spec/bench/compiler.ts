import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, median, table } from './measure';

const useCase = (index: number): string => `
@UseCase()
export class Create${index} {
  @Attribute() @Length(1, 64) readonly name${index}!: string;
  @Attribute(Kind.Integer) readonly projectId!: number;
  @Attribute({ optional: true }) readonly note?: string;
  constructor(private readonly store: Store) {}
  @PreCondition() userRequired(_input: unknown, { user }: Caller) { return user !== undefined; }
  @Step() async create() {
    if (await this.store.has(this.name${index})) return failure('taken${index}', { name: this.name${index} });
    return { id${index}: this.projectId };
  }
}`;

const granting = (index: number): string => `
export class View${index} { @Attribute() readonly id${index}!: number; }
@UseCase()
export class Create${index} {
  @Attribute() @Length(1, 64) readonly name${index}!: string;
  @Attribute(Kind.Integer) readonly projectId!: number;
  @Attribute({ optional: true }) readonly note?: string;
  @Output(View${index}) readonly result!: View${index};
  constructor(private readonly store: Store) {}
  @PreCondition() userRequired(_input: unknown, { user }: Caller) { return user ? grant({ user }) : false; }
  @Step() async create(_input: unknown, { user }: { user: string }) {
    if (await this.store.has(this.name${index})) return failure('taken${index}', { name: this.name${index} });
    return { id${index}: this.projectId, user };
  }
}`;

const caller = (index: number): string => `
export const call${index} = (user: string) =>
  execute(Create${index}, { name${index}: 'a', projectId: '1' }, { user })
    .when('success', ({ id${index} }) => id${index})
    .when(['userRequired', 'validationFailed'], () => 400)
    .when('taken${index}', ({ name }) => name.length)
    .exhaustive();`;

const head = `
import { Attribute, execute, failure, grant, Kind, Output, PreCondition, Step, UseCase } from 'casework';
import { Length } from 'class-validator';
interface Caller { user?: string }
class Store { async has(name: string) { return name === ''; } }`;

export function compiler(): void {
  const many = (write: (index: number) => string): string =>
    Array.from({ length: 200 }, (_, index) => write(index)).join('');
  const sources = {
    undecorated: many(useCase).replace(/@\w+\([^)]*\)\s*/g, ''),
    decorated: many(useCase),
    'decorated, each called and matched': many(useCase) + many(caller),
    'the same, each with a grant and an output': many(granting) + many(caller),
  };
  // Inside the package, where 'casework' resolves to the build.
  mkdirSync('tmp', { recursive: true });
  const folder = mkdtempSync(join('tmp', 'bench-'));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    module: 'node20',
    types: ['node'],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const seconds = (source: string): number => {
    writeFileSync(join(folder, 'use-cases.ts'), head + source);
    const start = performance.now();
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', folder], { stdio: 'inherit' });
    return (performance.now() - start) / 1000;
  };
  try {
    const rows = Object.entries(sources).map(([title, source]) => [
      title,
      figure(median([source, source, source].map(seconds))),
    ]);
    table('tsc on 200 use cases', ['', 'Seconds'], rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
