import * as casework from 'casework';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { refusals } from '../definition/warnings/support';

const page = readFileSync(join(__dirname, '../../docs/errors.md'), 'utf8');
const unlisted = (names: string[]) => names.filter((name) => !page.includes(`\n| \`${name}\` |`));

it('docs/errors.md has a row for each error that the root exports', () => {
  const errors = Object.keys(casework).filter((name) => name.endsWith('Error'));
  expect([errors.includes('DefinitionError'), unlisted(errors)]).toEqual([true, []]);
});

it('and for each code of a warning', () => {
  const fault = refusals(casework.flow([], { allow: ['none' as never] })).join('\n');
  const codes = /these codes: (.*)\./.exec(fault)[1].split(', ');
  expect([codes.includes('hiddenKey'), unlisted(codes)]).toEqual([true, []]);
});
