import { Input, Step, UseCase } from 'casework';
import { IsEmail } from 'class-validator';
import { refusals } from './support';

class Dto {
  @IsEmail() email: string;
}

function declaring(options: object, pipe: object = {}) {
  @UseCase(options)
  class Join {
    @Input(Dto, { pipe }) input: Dto;
    @Step() join() {}
  }
  return refusals(Join, { transaction: (work, _options) => work(undefined) });
}

it.each(['savePoint', 'serializable', 'false', 1])(
  'refuses transaction: %p, which would count as true',
  (transaction) => {
    expect(declaring({ transaction })).toEqual(['ignoredOption Join']);
  },
);

it.each([true, false, undefined, 'savepoint', { readOnly: true }])('takes transaction: %p', (transaction) => {
  expect(declaring({ transaction })).toEqual([]);
});

it.each([{ whiteList: true }, { enableImplicitConversion: true }, { transformOptions: { implicit: true } }])(
  'refuses pipe: %j, which neither library reads',
  (pipe) => expect(declaring({}, pipe)).toEqual(['ignoredOption Join.input']),
);

it("takes the options of Nest's own pipe", () => {
  const pipe = { whitelist: true, errorFormat: 'grouped', transformOptions: { enableImplicitConversion: true } };
  expect(declaring({}, pipe)).toEqual([]);
});
