import * as swc from '@swc/core';
import * as casework from 'casework';
import { transformSync } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { refusals } from './support';

const source = readFileSync(join(__dirname, 'fixtures/helpers.ts'), 'utf8');

const byTsc = (target: string, options = {}) =>
  ts.transpile(source, {
    target: ts.ScriptTarget[target],
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    ...options,
  });

const byEsbuild = (options = {}) =>
  transformSync(source, {
    loader: 'ts',
    format: 'cjs',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    ...options,
  }).code;

const bySwc = (target: swc.JscTarget, minify = false) =>
  swc.transformSync(source, {
    swcrc: false,
    minify,
    module: { type: 'commonjs' },
    jsc: {
      target,
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: true },
      ...(minify && { minify: { compress: true, mangle: { toplevel: true } } }),
    },
  }).code;

/** With the methods that it must find. It may say nothing where the compiler itself hands `this` on. */
const both = ['forgotten', 'authorRequired'];
const compilers: [string, () => string, string[]][] = [
  ['tsc', () => byTsc('ES2022'), both],
  ['tsc, assigning fields', () => byTsc('ES2021'), both],
  ['tsc, defining fields', () => byTsc('ES2021', { useDefineForClassFields: true }), both],
  ['tsc, for ES2015', () => byTsc('ES2015'), ['authorRequired']],
  ['tsc, with coverage', () => createInstrumenter({ compact: false }).instrumentSync(byTsc('ES2022'), 'a.js'), both],
  ['esbuild', () => byEsbuild(), both],
  ['esbuild, as tsx', () => byEsbuild({ keepNames: true, minifyWhitespace: true }), both],
  ['esbuild, for ES2020', () => byEsbuild({ target: 'es2020' }), both],
  ['esbuild, minified', () => byEsbuild({ minify: true }), both],
  ['esbuild, minified with names', () => byEsbuild({ minify: true, keepNames: true }), both],
  ['esbuild, minified for ES2020', () => byEsbuild({ minify: true, target: 'es2020' }), []],
  ['SWC', () => bySwc('es2022'), both],
  ['SWC, as Nest sets it', () => bySwc('es2021'), both],
  ['SWC, minified', () => bySwc('es2022', true), both],
  ['SWC, minified for ES2021', () => bySwc('es2021', true), []],
  ['SWC, for ES5', () => bySwc('es5'), []],
];

describe.each(compilers)('compiled by %s', (_, compile, forgotten) => {
  const module: any = { exports: {} };
  beforeAll(() => new Function('module', 'exports', 'require', compile())(module, module.exports, (name) => (name === 'casework' ? casework : require(name))));
  const found = (classes: object) => Object.values(classes).flatMap((each) => refusals(each));

  it('no helper is taken for a forgotten method', () => expect(found(module.exports.sound)).toEqual([]));

  it('the forgotten methods are found, and nothing beside them', () =>
    expect(found(module.exports.forgetful).map((each) => each.replace(/^undecoratedMethod \S*\./, ''))).toEqual(
      forgotten,
    ));
});
