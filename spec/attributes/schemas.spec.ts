import * as v from 'valibot';
import { z } from 'zod';
import {
  Attribute,
  Attributes,
  DefinitionError,
  execute,
  executeSync,
  Input,
  Kind,
  PreCondition,
  Step,
  UseCase,
  Validate,
} from 'casework';
import { accepted, brief, each, faults, run, taking } from './support';

const libraries = {
  zod: {
    order: z.object({
      page: z.coerce.number().default(1),
      items: z.array(z.object({ name: z.string().min(2, 'too short') })).default([]),
    }),
    free: z.object({ name: z.string().refine(async (name) => name !== 'taken', 'is taken') }),
    length: z.string().transform((text) => text.length),
    loose: z.any(),
  },
  valibot: {
    order: v.object({
      page: v.optional(v.pipe(v.string(), v.transform(Number)), '1'),
      items: v.optional(v.array(v.object({ name: v.pipe(v.string(), v.minLength(2, 'too short')) })), []),
    }),
    free: v.objectAsync({
      name: v.pipeAsync(
        v.string(),
        v.checkAsync(async (name) => name !== 'taken', 'is taken'),
      ),
    }),
    length: v.pipe(
      v.string(),
      v.transform((text) => text.length),
    ),
    loose: v.any(),
  },
};

describe.each(Object.entries(libraries))('a schema of %s', (_, { order, free, length, loose }) => {
  const Order = taking(order);

  it('gives its output as the input, frozen', () => {
    const input = accepted(Order, { page: '2', other: 1 });
    expect(input).toEqual({ page: 2, items: [] });
    expect(Object.isFrozen(input)).toBe(true);
  });

  it.each(each(undefined, null))('sees %p as an empty object', (given) => expect(accepted(Order, given).page).toBe(1));

  it('reads a form like a plain object', () => expect(accepted(Order, new URLSearchParams('page=3')).page).toBe(3));

  it('reports its issues with dotted paths', () => {
    expect(run(Order, { items: [{ name: 'ab' }, { name: 'a' }] }).errors).toEqual([
      { path: 'items.1.name', code: 'rejected', message: 'too short' },
    ]);
    expect(faults(Order, 'text')).toEqual([':rejected']);
  });

  it('is held to the limit on errors', () => {
    const listed = faults(Order, { items: Array(500).fill({ name: '' }) });
    expect([listed.length, listed.at(-1)]).toEqual([101, ':limit']);
  });

  it('may take and give something that is no object', () => {
    @UseCase()
    class Measure {
      @Input(length) input;
      @Step() double() {
        return this.input * 2;
      }
    }
    expect(executeSync(Measure, 'abc').value).toBe(6);
  });

  it("never freezes the caller's object", () => {
    const given = { a: 1 };
    expect(accepted(taking(loose), given)).toEqual(given);
    expect(Object.isFrozen(given)).toBe(false);
  });

  it('is awaited when it is async, and refused by executeSync', async () => {
    const Claim = taking(free);
    expect((await execute(Claim, { name: 'new' })).value).toEqual({ name: 'new' });
    expect((await execute(Claim, { name: 'taken' })).value).toEqual({
      errors: [{ path: 'name', code: 'rejected', message: 'is taken' }],
    });
    expect(() => executeSync(Claim, { name: 'new' })).toThrow(DefinitionError);
  });

  it('lets a pre-condition come first, until it reads the refused input', () => {
    const seen = [];
    @UseCase()
    class Guarded extends Order {
      @PreCondition() userRequired(_input, { user }) {
        return user !== undefined;
      }
      @PreCondition() pageExists() {
        return seen.push(this.input.page) > 0;
      }
    }
    expect([{}, { user: 'Ada' }].map((context) => executeSync(Guarded, { items: 1 }, context).type)).toEqual([
      'userRequired',
      'validationFailed',
    ]);
    expect(seen).toEqual([]);
  });

  it('validates what a step is about to receive', () => {
    @UseCase()
    class Save {
      @Validate(order) @Step() save(value) {
        return value;
      }
    }
    expect(faults(Save, { items: [{ name: 'a' }] })).toEqual(['items.0.name:rejected']);
    expect(accepted(Save, { page: '2' })).toEqual({ page: '2' });
  });
});

describe('a value object as a Standard Schema', () => {
  class Line extends Attributes {
    @Attribute(Kind.Integer) quantity!: number;
  }
  class Cart extends Attributes {
    @Attribute([Line]) lines!: Line[];
  }
  const { validate, jsonSchema, ...identity } = Cart['~standard'];

  it('says what it is', () => expect(identity).toEqual({ version: 1, vendor: 'casework' }));

  it('describes what it takes and what it gives', () => {
    const expected = { title: 'Cart', required: ['lines'], properties: { lines: { items: { $ref: '#/$defs/Line' } } } };
    for (const describe of [jsonSchema.input, jsonSchema.output]) {
      expect(describe({ target: 'draft-2020-12' })).toMatchObject(expected);
      expect(Object.keys(describe({ target: 'draft-07' }).definitions as object)).toEqual(['Line']);
    }
  });

  it('gives the instance at once, even unbound', () =>
    expect(validate({ lines: [{ quantity: '2' }] })).toStrictEqual({ value: Cart.from({ lines: [{ quantity: 2 }] }) }));

  it('gives issues whose paths are lists of keys', () => {
    expect(validate({ lines: [{}] })).toEqual({
      issues: [{ path: ['lines', 0, 'quantity'], message: 'lines.0.quantity is required' }],
    });
    expect(validate('text')).toEqual({ issues: [{ path: [], message: 'the input must be an object' }] });
  });

  it('keeps its own error codes as an @Input', () => {
    expect(accepted(taking(Cart), { lines: [] })).toBeInstanceOf(Cart);
    expect(faults(taking(Cart), { lines: [{}] })).toEqual(brief(Cart.errorsOf({ lines: [{}] })));
  });
});
