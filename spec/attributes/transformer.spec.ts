import { Exclude, Expose, instanceToPlain, plainToInstance, Transform, Type } from 'class-transformer';
import { IsUUID, Min, validateSync } from 'class-validator';
import { Attribute, executeSync, flow, Kind, Step, UseCase } from 'casework';
import { accepted, Echo, faults, run, taking, thrownBy, withAttribute } from './support';

describe('@Transform', () => {
  it('sees the raw value, and its result is then converted and checked', () => {
    const seen = [];
    const split = Transform(({ value, key, obj }) => (seen.push([value, key, obj.other]), value.split(',')));
    const Ids = withAttribute([Kind.Integer], {}, split, Min(1, { each: true }));
    expect(accepted(Ids, { value: '1,2', other: 'a' })).toEqual({ value: [1, 2] });
    expect(seen).toEqual([['1,2', 'value', 'a']]);
    expect(faults(Ids, { value: '1,x' })).toEqual(['value.1:type']);
    expect(faults(Ids, { value: '0' })).toEqual(['value:min']);
  });

  it('does not run for a key that is left out, nor on a default', () => {
    const shout = Transform(({ value }) => value.toUpperCase());
    expect(faults(withAttribute(String, {}, shout), {})).toEqual(['value:required']);
    expect(accepted(withAttribute(String, { default: 'a' }, shout), {}).value).toBe('a');
  });

  it('with @Expose computes a value from other keys', () => {
    const Full = withAttribute(
      String,
      {},
      Expose(),
      Transform(({ obj }) => `${obj.first} ${obj.last}`),
    );
    expect(accepted(Full, { first: 'Ada', last: 'King' })).toEqual({ value: 'Ada King' });
  });

  it('can make an entity from an id', () => {
    class Id {
      constructor(readonly text: string) {}
    }
    expect(
      accepted(
        withAttribute(
          Id,
          {},
          Transform(({ value }) => new Id(value)),
        ),
        { value: 'a' },
      ).value,
    ).toEqual(new Id('a'));
  });

  it('is skipped when it is only for output', () =>
    expect(
      accepted(
        withAttribute(
          String,
          {},
          Transform(() => 'out', { toPlainOnly: true }),
        ),
        { value: 'in' },
      ).value,
    ).toBe('in'));

  it('that throws propagates unchanged', () => {
    const error = new Error('bad');
    const broken = Transform(() => {
      throw error;
    });
    expect(thrownBy(() => run(withAttribute(String, {}, broken), { value: 'a' }))).toBe(error);
  });

  it('converts once, though an outer and an inner use case both have it', () => {
    const cents = Transform(({ value }) => Number(value) * 100);
    @UseCase()
    class Inner {
      @Attribute(Kind.Integer) @cents price!: number;
      @Step() charge() {
        return { inner: this.price };
      }
    }
    @UseCase()
    class Outer {
      @Attribute(Kind.Integer) @cents price!: number;
      @Step(Inner) inner;
      @Step() both({ inner }) {
        return [this.price, inner];
      }
    }
    expect(executeSync(Outer, { price: '2' }).value).toEqual([200, 200]);
    expect(executeSync(flow([Inner, Inner]), { price: '2' }).value).toEqual({ inner: 200 });
  });
});

describe('@Expose({ name })', () => {
  class Owner {
    @Expose({ name: 'user_id' }) @Attribute(String) @IsUUID() userId!: string;
  }
  @UseCase({ unknownKeys: 'reject' })
  class Share extends Echo {
    @Attribute(Owner) @Expose({ name: 'the_owner' }) owner!: Owner;
  }
  const id = '7d444840-9dc0-41d1-b245-5ffdce74fad2';

  it('reads the key by its name on the wire, and only by that', () => {
    expect(accepted(Share, { the_owner: { user_id: id } })).toEqual({ owner: { userId: id } });
    expect(faults(Share, { the_owner: { userId: id } })).toEqual([
      'the_owner.user_id:required',
      'the_owner.userId:unknown',
    ]);
  });

  it('names that key in the path and the message', () =>
    expect(run(taking(Owner), { user_id: 'x' }).errors).toEqual([
      { path: 'user_id', code: 'isUuid', message: 'user_id must be a UUID' },
    ]));
});

describe('plainToInstance', () => {
  class User {
    constructor(readonly name?: string) {}
  }
  class Line {
    @Attribute(Kind.Integer) @Min(1) quantity!: number;
    @Attribute(Boolean, { default: true }) gift!: boolean;
  }
  class Base {
    @Attribute(String, { trim: true }) name!: string;
    @Attribute(String) code!: string;
  }
  class Order extends Base {
    @Attribute(Kind.Integer) declare code: any;
    @Attribute(Boolean) paid!: boolean;
    @Attribute(Date) due!: Date;
    @Attribute(Kind.oneOf('draft', 'live')) status!: 'draft' | 'live';
    @Attribute([Line]) lines!: Line[];
    @Attribute([Number], { optional: true }) ids?: number[];
    @Attribute(Number, { nullable: true }) limit!: number | null;
    @Attribute(Number) size = 20;
    @Attribute(String, { default: (raw) => `for ${raw.name}` }) label!: string;
    @Attribute(User, { optional: true }) user?: User;
    @Expose({ name: 'unit_price' }) @Attribute(Number) price!: number;
    @Attribute(Number) @Expose({ name: 'tax_rate' }) tax!: number;
    @Transform(({ value }) => `${value}1`) @Attribute(Number) @Transform(({ value }) => `${value}2`) digits!: number;
    @Attribute(String, { secret: true }) token!: string;
  }
  const given = {
    ...{ name: ' Ada ', code: '007', paid: 'false', due: '2024-03-10', status: 'LIVE', lines: { quantity: '2' } },
    ...{ limit: '', unit_price: '1.5', tax_rate: '0', digits: '9', token: 'hunter2' },
  };

  it.each([
    ['what a form sends', given],
    ['optional values too', { ...given, ids: ['', '3'], size: '0', label: 'a', limit: '1', user: new User('Ada') }],
    ['nulls and blanks', { ...given, ids: null, size: '', label: null, limit: null }],
  ])('gives the same values for %s', (_, plain) => {
    const order = plainToInstance(Order, plain);
    expect({ ...order }).toEqual({ ...accepted(taking(Order), plain) });
    expect(order.lines[0]).toBeInstanceOf(Line);
    expect(order.user).toBe(plain['user']);
  });

  it.each([{ excludeExtraneousValues: true }, { enableImplicitConversion: true }])(
    'gives the same values with %p',
    (options) => expect({ ...plainToInstance(Order, given, options) }).toEqual({ ...accepted(taking(Order), given) }),
  );

  it('leaves a bad value as it was given, for validation to find', () => {
    const line = plainToInstance(Line, { quantity: 'many' });
    expect(line.quantity).toBe('many');
    expect(validateSync(line)).toHaveLength(1);
  });

  it('has a way back that leaves out secrets', () => {
    const plain = instanceToPlain(plainToInstance(Order, given));
    expect(plain).toMatchObject({ name: 'Ada', unit_price: 1.5, lines: [{ quantity: 2, gift: true }] });
    expect(JSON.stringify(plain)).not.toContain('hunter2');
  });
});

// Casework reads this storage, which class-transformer does not publish. If a new version fails here, mend
// lib/attributes/transformer.ts.
describe("class-transformer's storage", () => {
  const { defaultMetadataStorage: storage } = require('class-transformer/cjs/storage');
  const [first, second] = [() => 1, () => 2];
  const options = { name: 'key' };
  class Probe {
    @Expose(options) @Type(() => Date) @Transform(second) @Transform(first) field: unknown;
    @Exclude() hidden: unknown;
  }

  it.each(['_exposeMetadatas', '_typeMetadatas', '_transformMetadatas'])(
    'keeps %s by class, then by property',
    (table) => expect([...storage[table].get(Probe).keys()]).toEqual(['field']),
  );

  it('keeps the options that it was given, not a copy', () =>
    expect(storage.findExposeMetadata(Probe, 'field').options).toBe(options));

  it('runs transforms from the last recorded to the first', () => {
    const functions = (list) => list.map(({ transformFn }) => transformFn);
    expect(functions(storage._transformMetadatas.get(Probe).get('field'))).toEqual([first, second]);
    expect(functions(storage.findTransformMetadatas(Probe, 'field', 0))).toEqual([second, first]);
  });

  it('answers the questions that Casework asks', () => {
    expect(storage.findTypeMetadata(Probe, 'field').typeFunction()).toBe(Date);
    expect(storage.getExposedProperties(Probe, 0)).toEqual(['field']);
    expect(storage.getExcludedProperties(Probe, 0)).toEqual(['hidden']);
    expect(storage.findExcludeMetadata(Probe, 'hidden')).toBeDefined();
    expect(storage.getStrategy(Probe)).toBe('none');
  });
});
