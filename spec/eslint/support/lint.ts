import { Linter } from 'eslint';
import type ts from 'typescript';
import { parser } from 'typescript-eslint';
import casework from '../../../lib/eslint';

/** What the recommended configuration reports in one file of a program, or those of its rules that are asked for. */
export function lint(program: ts.Program, file: string, only = /./): Linter.LintMessage[] {
  const typed = { files: ['**/*.{ts,mts}'], languageOptions: { parser, parserOptions: { programs: [program] } } };
  const config = [typed, casework.configs.recommended, { linterOptions: { reportUnusedDisableDirectives: false } }];
  return new Linter({ cwd: '/' }).verify(
    program.getSourceFile(file)!.text,
    config as Linter.Config[],
    { filename: file, ruleFilter: ({ ruleId }) => only.test(ruleId) } as Linter.LintOptions,
  );
}

/**
 * Compares the reports with the file's comments: `// reported: some words` stands above each line that has one,
 * and quotes a part of its message.
 */
export function surprises(program: ts.Program, file: string): { line: number; message: string }[] {
  const lines = program.getSourceFile(file)!.text.split('\n');
  const wordsIn = (text: string): string | undefined => /^\s*\/\/ reported: (.+)/.exec(text)?.[1];
  const expected = lines.flatMap((text, index) => {
    const words = wordsIn(text);
    return words ? [{ words, line: lines.findIndex((each, at) => at > index && !wordsIn(each)) + 1 }] : [];
  });

  const unexpected = lint(program, file).filter(({ line, message }) => {
    const index = expected.findIndex((each) => each.line === line && message.includes(each.words));
    return index < 0 || !expected.splice(index, 1);
  });
  return [
    ...unexpected.map(({ line, message, ruleId }) => ({ line, message: `${message} (${ruleId})` })),
    ...expected.map(({ line, words }) => ({ line, message: `The linter does not report: ${words}` })),
  ];
}
