import { inspect } from 'node:util';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { z } from 'zod';
import { Engine, executeSync, explain, flow, Input, Step, toJsonSchema, UseCase, Validate } from 'casework';
import { accepted, faults, run } from '../attributes/support';
import { guarded, Line, pipe, taking } from '../conversion/support';
import { collectWarnings } from './warnings/support';

const warnings = collectWarnings();

describe.each([
  ['a class', Line, {}],
  ['a class, under pipe', Line, pipe],
  ['a schema', z.object({ quantity: z.coerce.number().min(1) }), {}],
])('a list of %s as the whole input', (_, item, options) => {
  const Many = taking([item], options);

  it('is converted item by item, in a step too', () => {
    expect(accepted(Many, [{ quantity: '2', junk: 1 }])).toEqual([{ quantity: 2 }]);
    expect(accepted(Many, [])).toEqual([]);
    expect(accepted(flow([Many, Many]), [{ quantity: '2' }])).toEqual([{ quantity: 2 }]);
  });

  it('names the item that is wrong', () =>
    expect(run(Many, [{ quantity: 1 }, { quantity: 0 }]).errors).toMatchObject([{ path: '1.quantity' }]));

  it.each([undefined, {}, 'a', { quantity: 1 }])('refuses %p', (input) =>
    expect(run(Many, input).errors).toMatchObject([{ path: '', message: 'the input must be a list' }]),
  );

  it.each([[[null]], [[[]]], [['a']]])('refuses the item of %j', (input) =>
    expect(run(Many, input).errors[0].path).toMatch(/^0/),
  );

  it('is guarded as a whole', async () => {
    const query = jest.fn(() => true);
    const call = guarded([item], options);
    expect((await call([{ quantity: 0 }], () => false)).type).toBe('allowed');
    expect((await call([{ quantity: 0 }], (lines) => query(lines[0]))).type).toBe('validationFailed');
    expect(query).not.toHaveBeenCalled();
  });

  it('is a list in its JSON Schema', () =>
    expect(toJsonSchema(Many)).toMatchObject({ type: 'array', items: { properties: { quantity: { minimum: 1 } } } }));
});

describe('secret', () => {
  class Card {
    @v.Length(4, 4, { message: 'not $value' }) pin!: string;
  }
  class Login {
    @v.IsString() name!: string;
    @v.IsString() password!: string;
    @v.ValidateNested() @Type(() => Card) card!: Card;
  }
  const schema = z.object({
    name: z.string(),
    password: z.string(),
    card: z.object({ pin: z.string().length(4, { error: ({ input }) => `not ${input}` }) }),
  });
  const secret = ['password', 'card.pin'];
  const login = { name: 'ada', password: 'hunter2', card: { pin: '4711' } };

  it('shows in an explanation and in JSON Schema', () => {
    const SignIn = taking(Login, { secret });
    expect(explain(SignIn).attributes).toMatchObject([
      { secret: false },
      { secret: true },
      { attributes: [{ secret: true }] },
    ]);
    expect(toJsonSchema(SignIn)).toMatchObject({
      properties: { password: { writeOnly: true } },
      $defs: { Card: { properties: { pin: { writeOnly: true } } } },
    });
  });

  describe.each([
    ['a DTO', Login, {}],
    ['a DTO, under pipe', Login, pipe],
    ['a schema', schema, {}],
    ['a list', [Login], {}],
  ])('in %s', (_, source, options) => {
    const SignIn = taking(source, { ...options, secret });
    const wrap = (value) => (Array.isArray(source) ? [value] : value);

    it('is there for the step, and for no log', () => {
      const outcome: any = executeSync(SignIn, wrap(login));
      expect(outcome.value).toEqual(wrap(login));
      const logged = [outcome, outcome.value].map((each) => inspect(each, { depth: 9 }));
      const shown = [...logged, JSON.stringify([outcome, outcome.value, outcome.transitions])];
      for (const text of shown) expect(text).toMatch(/ada/);
      expect(shown.join()).not.toMatch(/hunter2|4711/);
    });

    it('is in no message', () => {
      const { value, transitions }: any = executeSync(SignIn, wrap({ ...login, card: { pin: '471100' } }));
      expect(value.errors[0].message).toBe('not [secret]');
      expect(JSON.stringify([value.subject, transitions])).not.toMatch(/hunter2|4711/);
    });
  });
});

it.each([{}, pipe])('a class that nestjs-zod makes is read by its schema, with the options %j', (options) => {
  class Made {
    static isZodDto = true;
    static schema = z.object({ page: z.coerce.number() });
  }
  class Paging extends Made {}
  expect(accepted(taking(Paging, options), { page: '2' })).toEqual({ page: 2 });
  expect(faults(taking(Paging, options), {})).toEqual(['page:rejected']);
  expect(warnings).toEqual([]);
});

it('JSON Schema asks for nothing that the options of a pipe may skip', () => {
  expect(toJsonSchema(taking(Line, pipe)).required).toEqual(['quantity']);
  expect(toJsonSchema(taking(Line, { pipe: { skipMissingProperties: true } })).required).toBeUndefined();
});

describe('the warning dtoDiffers', () => {
  class Grouped {
    @v.IsEmail({}, { groups: ['create'] }) email!: string;
    @v.Min(1, { groups: ['create'], always: true }) age!: number;
  }
  class Both {
    @Type(() => Date) @Transform(({ value }) => value) from!: Date;
    @Type(() => Date) @Transform(({ value }) => value, { toPlainOnly: true }) to!: Date;
  }
  class Outer {
    @Type(() => Both) both!: Both;
  }

  it.each([
    [Grouped, /^dtoDiffers: Taking\.input: Grouped\.email has a rule in the group "create".*pipe: true/],
    [Outer, /^dtoDiffers: Taking\.input: Both\.from has @Type beside @Transform.*@Input\(Outer, { pipe: true }\)/],
  ])('names the field of %p and the fix, even under strict', (type, message) => {
    run(taking(type), {}, new Engine({ strict: true }));
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });

  it('is silent under pipe, and where a step asks for the group', () => {
    @UseCase()
    class Asks {
      @Input(Grouped) input;
      @Validate({ groups: ['create'] }) @Step() create() {}
    }
    for (const useCase of [Asks, taking(Grouped, pipe), taking(Outer, pipe)]) executeSync(useCase, {});
    expect(warnings).toEqual([]);
  });
});
