import { basename } from 'node:path';
import { surprises } from './support/lint';
import { compileErrors, filesIn, programOf } from './support/program';

const files = filesIn('spec/eslint/cases');
const program = programOf(files);

describe.each(files.map((file) => [basename(file), file]))('%s', (_name, file) => {
  it('compiles, so only the linter can see its faults', () => expect(compileErrors(program, file)).toEqual([]));

  it('gets the reports that it marks, and no other', () => expect(surprises(program, file)).toEqual([]));
});
