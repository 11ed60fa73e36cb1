import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { surprises } from '../eslint/support/lint';
import { root } from '../package/support/build';
import type { Fault } from './page';

/** What a reader's own project would have. */
const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node20,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  inlineSourceMap: true,
};

// Each page is a program of its own, so that none sees another's declarations; they share only the parsed libraries.
const host = ts.createCompilerHost(options);
const parse = host.getSourceFile;
const parsed = new Map<string, ts.SourceFile | undefined>();
host.getSourceFile = (name, ...rest) => {
  if (!parsed.has(name)) parsed.set(name, parse(name, ...rest));
  return parsed.get(name);
};

/** Compiles a module to `<path>.mjs`, and gives the compiler's complaints, or else the linter's. */
export function compile(path: string, code: string): Fault[] {
  writeFileSync(`${path}.mts`, code);
  const program = ts.createProgram([`${path}.mts`], options, host);
  const source = program.getSourceFile(`${path}.mts`)!;
  const diagnostics = ts.getPreEmitDiagnostics(program, source);
  program.emit(source);
  if (diagnostics.length === 0) return surprises(program, source.fileName);

  return diagnostics.map(({ file, start, code, messageText }) => ({
    line: file === source ? source.getLineAndCharacterOfPosition(start ?? 0).line + 1 : 1,
    message: `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  }));
}
