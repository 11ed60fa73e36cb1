import { join, resolve } from 'node:path';
import ts from 'typescript';

export const root = resolve(__dirname, '../../..');

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);

export function filesIn(folder: string): string[] {
  return ts.sys.readDirectory(join(root, folder), ['.ts'], ['**/node_modules']);
}

/** One program for many files, as building a program is what takes the time. `unsaved` are texts by their path. */
export function programOf(
  files: string[],
  unsaved = new Map<string, string>(),
  more: ts.CompilerOptions = {},
): ts.Program {
  const all = { ...options, pathsBasePath: root, typeRoots: [join(root, 'node_modules/@types')], ...more };
  const host = ts.createCompilerHost(all, true);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.readFile = (file) => unsaved.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => unsaved.has(file) || ts.sys.fileExists(file);
  return ts.createProgram([...files, ...unsaved.keys()], all, host);
}

export function compileErrors(program: ts.Program, file: string): string[] {
  const source = program.getSourceFile(file)!;
  return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start = 0, messageText }) =>
      `${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
}
