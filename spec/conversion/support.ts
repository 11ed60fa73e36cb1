import { Type } from 'class-transformer';
import { Min, ValidateBy } from 'class-validator';
import { execute, Input, PreCondition, UseCase } from 'casework';
import { Echo } from '../attributes/support';

export const pipe = { pipe: true };
export const custom = (validate, options?) => ValidateBy({ name: 'custom', validator: { validate } }, options);

export class Line {
  @Type(() => Number) @Min(1, { context: { id: 7 } }) quantity!: number;
}

/** A use case that hands back its input, with these options of `@Input` and of `@UseCase`. */
export function taking(source, options = {}, useCase = {}): any {
  @UseCase(useCase)
  class Taking extends Echo {
    @Input(source, options) input;
  }
  return Taking;
}

/** Calls the same, behind a pre-condition that `ask` answers. */
export function guarded(source, options = {}, useCase = {}) {
  @UseCase()
  class Guarded extends taking(source, options, useCase) {
    @PreCondition() allowed(input, ask) {
      return ask(input);
    }
  }
  return (input, ask: (input) => boolean): any => execute(Guarded, input, ask);
}
