// Every use case of the samples passes under strict, and none does once a method has lost its decorator.
import * as casework from 'casework';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { collectWarnings, refusals } from '../definition/warnings/support';

const samples = join(__dirname, '../../samples');
const read = (file: string) => readFileSync(join(samples, file), 'utf8');
const files = readdirSync(samples, { recursive: true, encoding: 'utf8' }).filter(
  (file) => file.endsWith('.ts') && /^\s*@UseCase\(/m.test(read(file)),
);
const emitted = collectWarnings();

// The samples' own tests cover their wiring.
const standIns = {
  container: { resolve: () => ({ satisfied() {}, execute() {}, build() {}, validate() {} }) },
  transaction: (..._args) => undefined,
};

/** What strict refuses of the use cases in this text of the file. */
function refusedIn(file: string, source: string): string[] {
  const useCases: casework.Class[] = [];
  const UseCase = (options) => (type) => {
    useCases.push(type);
    casework.UseCase(options)(type);
  };
  const load = (name: string) =>
    name === 'casework'
      ? { ...casework, UseCase }
      : require(name.startsWith('.') ? resolve(samples, dirname(file), name) : name);
  const code = ts.transpile(source, {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    esModuleInterop: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  });
  new Function('exports', 'require', code)({}, load);
  return useCases.flatMap((useCase) => refusals(useCase, standIns));
}

/** The file once for each `@PreCondition` and `@Step` of a method, without that decorator. */
function withOneForgotten(file: string): [place: string, file: string, source: string][] {
  const source = read(file);
  const classes = ts
    .createSourceFile(file, source, ts.ScriptTarget.ES2022, true)
    .statements.filter(ts.isClassDeclaration);
  return classes
    .filter((type) => ts.getDecorators(type)?.some((each) => each.getText().startsWith('@UseCase(')))
    .flatMap((type) => type.members.filter(ts.isMethodDeclaration))
    .flatMap((method) =>
      (ts.getDecorators(method) ?? [])
        .filter((each) => /^@(PreCondition|Step)\(/.test(each.getText()))
        .map((each): [string, string, string] => [
          `${(method.parent as ts.ClassDeclaration).name?.text}.${method.name.getText()}`,
          file,
          source.slice(0, each.getStart()) + source.slice(each.end),
        ]),
    );
}

it.each(files)('%s passes under strict, with no warning', (file) =>
  expect([refusedIn(file, read(file)), emitted]).toEqual([[], []]),
);

it.each(files.flatMap(withOneForgotten))('strict refuses %s without its decorator', (place, file, source) => {
  const refused = refusedIn(file, source).join('\n');
  expect(refused.includes(place) || refused.includes(`${place.split('.')[0]} has no step`) ? place : refused).toBe(
    place,
  );
});
