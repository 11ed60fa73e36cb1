import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { Attribute, DefinitionError, Engine, execute, explain, flow, Input, Step, UseCase } from 'casework';
import { accepted, brief, faults, run, thrownBy } from '../attributes/support';
import { collectWarnings } from '../definition/warnings/support';
import { custom, guarded, Line, pipe, taking } from './support';

const warnings = collectWarnings();

class Order {
  @v.IsUUID() id!: string;
  @v.IsOptional() @Type(() => Boolean) paid?: boolean;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
}
const id = '123e4567-e89b-42d3-a456-426614174000';

describe('pipe', () => {
  it("gives the two libraries' instance, which is not frozen, and leaves the caller's object alone", () => {
    const given = Object.freeze({ id, paid: 'false', junk: 1, lines: [Object.freeze({ quantity: '2', junk: 1 })] });
    const input = accepted(taking(Order, pipe), given);
    expect(input).toEqual({ id, paid: true, lines: [{ quantity: 2 }] });
    expect([input.constructor, Object.isFrozen(input)]).toEqual([Order, false]);
    expect(accepted(taking(Order, { pipe: {} }), given).junk).toBe(1);
    expect(accepted(taking(Order, pipe), new URLSearchParams({ id }))).toEqual({ id });
  });

  it('gives their paths, codes, messages and contexts', () =>
    expect(run(taking(Order, pipe), { id, lines: [{ quantity: 'x' }] }).errors).toEqual([
      { path: 'lines.0.quantity', code: 'min', message: 'quantity must not be less than 1', context: { id: 7 } },
    ]));

  it("forbids unknown keys under 'reject', but not those of an outer use case's data", () => {
    const Strict = taking(Order, pipe, { unknownKeys: 'reject' });
    expect(faults(Strict, { id, junk: 1 })).toEqual(['junk:whitelistValidation']);
    expect(faults(flow([Strict]), { id, junk: 1 })).toEqual([]);
  });

  it('takes a class whose types Casework could not know', () => {
    class Loose {
      @v.ValidateNested() lines!: Line[];
    }
    expect(accepted(taking(Loose, pipe), { lines: [] })).toEqual({ lines: [] });
    expect(explain(taking(Loose, pipe))).toMatchObject({ input: 'class', attributes: [{ name: 'lines' }] });
    expect(() => run(taking(Loose), {})).toThrow(/Loose\.lines.*"pipe"/);
  });

  it("takes its constraints from class-validator's container", () => {
    @v.ValidatorConstraint({ name: 'known' })
    class Known {
      constructor(readonly names: string[]) {}
      validate(name) {
        return this.names.includes(name);
      }
    }
    class Dto {
      @v.Validate(Known) name!: string;
    }
    v.useContainer({ get: (type) => (type === Known ? new Known(['ada']) : undefined) }, { fallback: true });
    expect(['ada', 'bob'].map((name) => faults(taking(Dto, pipe), { name }))).toEqual([[], ['name:known']]);
  });

  it('transforms once: not an instance that was built before, and not again in a step', () => {
    class Price {
      @Expose({ name: 'euros' }) @Transform(({ value }) => value * 100) @v.IsInt() cents!: number;
    }
    const Inner = taking(Price, pipe);
    @UseCase()
    class Outer {
      @Input(Price, pipe) input;
      @Step(Inner) inner;
    }
    const built = accepted(Outer, { euros: 2 });
    expect([built, accepted(Inner, built)]).toEqual([{ cents: 200 }, { cents: 200 }]);
  });

  it('needs execute only for a rule that answers later', async () => {
    class Dto {
      @custom(() => Promise.resolve(false)) name!: string;
    }
    expect(() => run(taking(Dto, pipe), {})).toThrow(/returned a promise/);
    expect((await execute(taking(Dto, pipe), {})).type).toBe('validationFailed');
  });

  it.each([
    [{ pipe: 'yes' }, {}, /"pipe" takes true/],
    [{ pipe: { transform() {} } }, {}, /"pipe" takes true/],
    [{ pipes: true }, {}, /no option "pipes"/],
    [pipe, { validate: false }, /always validates/],
    [{ secret: 'id' }, {}, /takes a list/],
    [{ secret: ['pasword'] }, {}, /"pasword", which is no field of Order/],
  ])('refuses the options %j with %j', (options, useCase, message) => {
    const error = thrownBy(() => run(taking(Order, options, useCase), {}));
    expect([error.constructor, error.message]).toEqual([DefinitionError, expect.stringMatching(message)]);
  });

  it('does not check an @Attribute, and says so', () => {
    class Form {
      @Attribute(Number) age!: number;
    }
    expect(() => run(taking(Form, pipe), {}, new Engine({ strict: true }))).toThrow(/Form\.age: under "pipe"/);
  });
});

describe('the pre-conditions, under pipe', () => {
  const isFree = jest.fn(async () => true);
  class Invite extends Order {
    @custom(isFree) email!: string;
  }
  const call = guarded(Invite, pipe);
  beforeEach(() => isFree.mockClear());

  it('come before any fault, and before the one run of the custom rules', async () => {
    for (const input of [{ id }, { id: 5 }, 'rubbish', [1]])
      expect((await call(input, () => false)).type).toBe('allowed');
    expect(isFree).not.toHaveBeenCalled();
    expect((await call({ id }, () => true)).status).toBe('success');
    expect(isFree).toHaveBeenCalledTimes(1);
  });

  it.each([
    ['id', { id: { $ne: null } }, 'id:isUuid'],
    ['lines', { id, lines: [{ quantity: 0 }] }, 'lines.0.quantity:min'],
    ['id', 'rubbish', ':isObject'],
  ])('never get a bad %s', async (name, input, fault) => {
    const query = jest.fn(() => true);
    expect(brief((await call(input, (given) => query(given[name]))).value.errors)).toEqual([fault]);
    expect([query.mock.calls, isFree.mock.calls]).toEqual([[], []]);
  });

  it('are guarded from no value that the options let pass', async () => {
    const lenient = guarded(Order, { pipe: { skipMissingProperties: true } });
    expect((await lenient({ lines: [null] }, ({ id, lines }) => !id && lines.length === 1)).status).toBe('success');
  });

  it('never get a key outside the whitelist', async () => {
    let seen;
    await call({ id, admin: true, lines: [{ quantity: 1, price: 0 }] }, (input) => !(seen = JSON.stringify(input)));
    expect(JSON.parse(seen)).toEqual({ id, lines: [{ quantity: 1 }] });
  });
});

describe('bad input that makes the two libraries throw', () => {
  class Cat {
    @Expose({ name: 'nick_name' }) @v.IsOptional() @Transform(({ value }) => value?.trim()) nick?: string;
  }
  class Home {
    @v.Allow() @Type(() => Cat, { discriminator: { property: 'kind', subTypes: [{ name: 'cat', value: Cat }] } }) pets;
    @v.Allow() @Type(() => String) name;
    @v.IsOptional() @v.IsString() @custom((code) => code.trim() !== '') code;
    @v.IsOptional() @v.IsString() @custom(async (zip) => zip.trim() !== '') zip;
  }

  it.each([
    [{ pets: [{}, { nick_name: 5 }] }, 'pets.1.nick_name:type'],
    [{ pets: [null] }, 'pets:type'],
    [{ name: { toString: 1, valueOf: 1 } }, 'name:type'],
    [{ code: 5 }, 'code:isString'],
    [{ zip: 5 }, 'zip:isString'],
  ])('%j is validationFailed, with its path', async (input, fault) => {
    const outcomes: any[] = [await execute(taking(Home, pipe), input), await guarded(Home, pipe)(input, () => true)];
    expect(outcomes.map(({ value }) => brief(value.errors))).toEqual([[fault], [fault]]);
  });

  it('warns of the @Transform', () => {
    run(taking(Home, pipe), { pets: { nick_name: 5 } });
    expect(warnings).toEqual([expect.stringMatching(/^transformThrew: Cat\.nick: /)]);
  });

  it('as binary data in the place of an object, is refused as Nest does', () =>
    expect(faults(taking(Order, { pipe: {} }), { id, lines: [Buffer.from('a')] })).toEqual([
      'lines.0:nestedValidation',
    ]));
});

describe('the limits, under pipe', () => {
  const transform = jest.fn(({ value }) => value);
  class Dto {
    @Transform(transform) @v.IsOptional() @v.ValidateNested() @Type(() => Line) lines;
  }
  const engine = new Engine({ limits: { values: 50, depth: 5, errors: 3 } });
  const cycle: any = { lines: [] };
  cycle.lines.push(cycle);

  it.each(
    Object.entries({
      'many values': { lines: Array(51).fill({}) },
      'a deep unknown key': { lines: [], junk: [[[[[[]]]]]] },
      'a cycle': cycle,
      'a sparse list': { lines: new Array(2 ** 32 - 1) },
    }),
  )('refuse %s before the libraries see the input', (_, input) => {
    transform.mockClear();
    expect(faults(taking(Dto, pipe), input, engine)).toEqual([':limit']);
    expect(faults(taking([Dto], pipe), [{ lines: [] }, input], engine)).toEqual([':limit']);
    expect(transform).not.toHaveBeenCalled();
  });

  it.each(['items.', ''])('let a bounded number of async rules run at once, at the path "%s"', async (path) => {
    let [running, most] = [0, 0];
    class Item {
      @custom(async (id) => ((most = Math.max(most, ++running)), await null, running--, id % 400 !== 1)) id;
    }
    class Batch {
      @v.ValidateNested({ each: true }) @Type(() => Item) items;
    }
    const items = Array.from({ length: 900 }, (_, id) => ({ id }));
    const { value }: any = await (path
      ? execute(taking(Batch, pipe), { items })
      : execute(taking([Item], pipe), items));
    expect([brief(value.errors), most]).toEqual([[1, 401, 801].map((id) => `${path}${id}.id:custom`), 256]);
  });

  it('cut the errors short', () =>
    expect(faults(taking(Dto, pipe), { lines: Array(9).fill({}) }, engine).slice(2)).toEqual([
      'lines.2.quantity:min',
      ':limit',
    ]));

  it('let an object of many keys through as it is', () => {
    const keys = Object.fromEntries(Array.from({ length: 2000 }, (_, index) => [`key${index}`, index]));
    const input = accepted(taking(Order, { pipe: {} }), { ...keys, id, lines: [{ quantity: '1' }] });
    expect([input, input.lines[0].constructor]).toEqual([{ ...keys, id, lines: [{ quantity: 1 }] }, Line]);
  });
});
