// Runs the input tests, which jest.config.ts lists too, under tsx and Node's own test runner, with jest's `expect` and tables.
import { readdirSync } from 'node:fs';
import { describe, it } from 'node:test';
import { expect } from 'expect';
import { bind } from 'jest-each';

const withTables = (declare) =>
  Object.assign((title, body) => declare(title, () => body()), { each: bind(declare, false) });

Object.assign(globalThis, {
  describe: withTables(describe),
  it: withTables(it),
  expect,
  COMPILER_OPTIONS: { emitDecoratorMetadata: false, useDefineForClassFields: true },
});

for (const folder of ['attributes', 'conversion/input', 'scalars', 'value-objects']) {
  for (const file of readdirSync(`${__dirname}/../../${folder}`))
    if (/^(?!tsx).*\.spec\.ts$/.test(file)) describe(file, () => void require(`../../${folder}/${file}`));
}
