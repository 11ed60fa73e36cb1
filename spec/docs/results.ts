import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../package/support/build';
import type { Example, Fault, Located } from './page';

const TIMEOUT_SECONDS = 120;

/** The `// => …` comments of these examples. */
export function resultsOf(examples: Example[]): Located[] {
  return examples.flatMap(({ line, text }) =>
    text.split('\n').flatMap((code, offset) => {
      const shown = /\/\/ =>(.*)$/.exec(code)?.[1];
      return shown === undefined ? [] : [{ line: line + offset, text: shown.trim() }];
    }),
  );
}

/** Runs a compiled page, and compares what it prints with the results that it shows. */
export function checkResults(script: string, results: Located[]): Fault[] {
  const flags = ['--enable-source-maps', '--require', join(__dirname, 'verify-all.cjs')];
  const { stdout, stderr, status, error } = spawnSync(process.execPath, [...flags, script], {
    cwd: root,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
    timeout: TIMEOUT_SECONDS * 1000,
  });
  if (error) return [{ line: 1, message: `The page did not end within ${TIMEOUT_SECONDS} s: ${error.message}` }];
  if (status !== 0) {
    const line = Number(/\.mts:(\d+)/.exec(stderr)?.[1] ?? 1);
    return [{ line, message: `The page threw:\n${stderr.trim()}` }];
  }
  return [
    ...warningsIn(stderr, script),
    ...compare(stdout === '' ? [] : stdout.replace(/\n$/, '').split('\n'), results),
  ];
}

/** An example that means to cause a warning names its code. */
function warningsIn(stderr: string, script: string): Fault[] {
  const code = readFileSync(script, 'utf8');
  return [...stderr.matchAll(/\[(\w+)] CaseworkWarning: .*/g)]
    .filter(([, name]) => !code.includes(name!))
    .map(([message]) => ({ line: 1, message }));
}

function compare(printed: string[], results: Located[]): Fault[] {
  const faults: Fault[] = [];
  for (const { line, text } of results) {
    const actual = printed[0]?.trim() === text ? printed.shift()!.trim() : takeValue(printed);
    if (actual !== text) faults.push({ line, message: `Shown:   ${text}\nPrinted: ${actual ?? '(nothing)'}` });
  }
  if (printed.length > 0) {
    faults.push({ line: results.at(-1)!.line, message: `Printed, but not shown:\n${printed.join('\n')}` });
  }
  return faults;
}

/** Takes the next printed value. Node spreads a long one over several lines, which a page shows as one. */
function takeValue(printed: string[]): string | undefined {
  const parts = printed.splice(0, 1);
  while (/^[\s)\]}]/.test(printed[0] ?? '')) parts.push(printed.shift()!);
  return parts.length > 1 ? parts.join(' ').replace(/\s+/g, ' ').trim() : parts[0]?.trim();
}
