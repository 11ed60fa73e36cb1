import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { damaged } from './support/damage';
import { lint, surprises } from './support/lint';
import { compileErrors, filesIn, programOf } from './support/program';

const files = filesIn('spec/eslint/cases');
const picks = fc.array(fc.tuple(fc.nat(9999), fc.nat(9999)), { minLength: 25, maxLength: 40 });
const damages = fc.sample(picks, {
  seed: Number(process.env.DAMAGE_SEED ?? 1),
  numRuns: Number(process.env.DAMAGE_RUNS ?? 2),
  unbiased: true,
});
const copiesOf = (file: string) =>
  damages.map(
    (each, index) => [file.replace(/ts$/, `${index}.ts`), damaged(readFileSync(file, 'utf8'), each)] as const,
  );
const program = programOf(files, new Map(files.flatMap(copiesOf)));

describe.each(files.map((file) => [basename(file), file]))('%s', (_name, file) => {
  it('compiles, so only the linter can see its faults', () => expect(compileErrors(program, file)).toEqual([]));

  it('gets the reports that it marks, and no other', () => expect(surprises(program, file)).toEqual([]));

  it('crashes no rule when it is half edited', () => {
    const reports = copiesOf(file).flatMap(([copy]) => lint(program, copy));
    expect(reports.filter(({ fatal, message }) => fatal || message.includes('{{'))).toEqual([]);
  });
});
