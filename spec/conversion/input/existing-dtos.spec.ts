import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { Attribute } from 'casework';
import { accepted, emitsMetadata, faults, run, taking as takingWith } from '../../attributes/support';

const taking = (type, options = {}) => takingWith(type, { allow: ['dtoDiffers', 'emptyInput'], ...options });

/** A DTO with one field, `value`, as if the compiler had emitted this type for it. */
function dto(emitted: unknown, ...decorators: PropertyDecorator[]) {
  class Dto {}
  Reflect.defineMetadata('design:type', emitted, Dto.prototype, 'value');
  for (const decorate of decorators) decorate(Dto.prototype, 'value');
  return Dto;
}
const field = (emitted: unknown, ...decorators: PropertyDecorator[]) => taking(dto(emitted, ...decorators));

class Label {
  @v.IsString() text!: string;
}
const label = { text: 'a' };
const [each, ofLabels] = [v.ValidateNested({ each: true }), Type(() => Label)];

describe('a field that a subclass decorates again', () => {
  class Parent {
    @v.IsEmail() email?: string;
    @v.MinLength(2) name?: string;
  }
  class Child extends Parent {
    @v.IsOptional() declare email?: string;
    @v.MinLength(1) declare name?: string;
  }
  class Grandchild extends Child {}

  it("keeps the parent's rules of another sort", () => {
    expect(faults(taking(Child), { email: 'nope', name: 'a' })).toEqual(['email:isEmail']);
    expect(faults(taking(Child), { name: 'a' })).toEqual([]);
  });

  it("has every ancestor's in a class that adds none, as in class-validator", () => {
    expect(faults(taking(Grandchild), { name: 'a' })).toEqual(['name:minLength']);
    expect(v.validateSync(plainToInstance(Grandchild, { name: 'a' }))).toHaveLength(1);
  });

  it('loses them if it is an attribute', () => {
    class Form {
      @Attribute(String) @v.ValidateIf(() => false) @v.IsEmail() email!: string;
    }
    class Strict extends Form {
      @Attribute(String) @v.MinLength(3) declare email: string;
    }
    expect(faults(taking(Strict), { email: 'a' })).toEqual(['email:minLength']);
  });
});

describe('an instance that a @Transform builds', () => {
  class Filter {
    @v.IsString() text!: string;
    @v.IsOptional() @v.ValidateNested() @ofLabels label?: Label;
    admin = false;
    cache = {};
  }
  const parse = Transform(({ value }) => plainToInstance(Filter, JSON.parse(value)));
  const Query = dto(
    Object,
    v.ValidateNested(),
    Type(() => Filter),
    parse,
  );
  const junk = { text: 'a', extra: 1, admin: true, label: { ...label, extra: 1 } };

  it('loses its unknown keys at every depth, in a list too', () => {
    const clean = { text: 'a', admin: false, cache: {}, label };
    expect(accepted(taking(Query), { value: JSON.stringify(junk) }).value).toEqual(clean);
    expect(accepted(taking(Query), { value: JSON.stringify([junk]) }).value).toEqual([clean]);
  });

  it("is refused for them under 'reject', and only for them", () => {
    const Strict = taking(Query, { unknownKeys: 'reject' });
    expect(faults(Strict, { value: JSON.stringify(junk) }).sort()).toEqual([
      'value.admin:unknown',
      'value.extra:unknown',
      'value.label.extra:unknown',
    ]);
    expect(faults(Strict, { value: '{"text":"a"}' })).toEqual([]);
  });
});

it.each([
  ['@Expose', Expose({ toPlainOnly: true })],
  ['@Transform', Transform(() => 'out', { toPlainOnly: true })],
])('a field whose only decorator is an outgoing %s cannot be set', (_, outgoing) => {
  expect(accepted(field(String, outgoing), { value: 'admin' })).toEqual({});
  expect(accepted(field(String, outgoing, v.IsString()), { value: 'a' })).toEqual({ value: 'a' });
});

it.each([{ kind: 'fish' }, {}, { kind: null }, { kind: ['cat'] }])('the discriminator %j is refused', (tag) => {
  class Cat extends Label {}
  const discriminator = { property: 'kind', subTypes: [{ name: 'cat', value: Cat }] };
  const Pet = field(
    Label,
    v.ValidateNested(),
    Type(() => Label, { discriminator }),
  );
  expect(run(Pet, { value: { ...label, ...tag } }).errors).toEqual([
    { path: 'value', code: 'type', message: 'value must have a kind of: cat' },
  ]);
});

describe('a list in the place of an item', () => {
  it.each([[[[]]], [[label, []]], [[label, [label]]], [[[[]]]]])('is refused in %j', (value) =>
    expect(faults(field(Array, each, ofLabels), { value })).toEqual([expect.stringMatching(/^value(\.\d)+:type$/)]),
  );

  it('is refused under @IsArray, unless that is said of the items too', () => {
    expect(faults(field(Array, v.IsArray(), each, ofLabels), { value: [[label]] })).toEqual(['value.0:type']);
    const Grid = field(Array, v.IsArray(), v.IsArray({ each: true }), each, ofLabels);
    expect(accepted(Grid, { value: [[label], []] }).value).toEqual([[label], []]);
  });

  it('stays a list where the emitted type is only Object, unless the field has @IsObject', () => {
    expect(accepted(field(Object, v.ValidateNested(), ofLabels), { value: [label] }).value).toEqual([label]);
    expect(faults(field(Object, v.IsObject(), ofLabels), { value: [] })).toEqual(['value:isObject']);
  });
});

describe('a class with no field to fill', () => {
  class ObjectId {
    constructor(readonly hex = Math.random().toString(16)) {}
  }
  class Decimal {
    readonly #digits: string;
    constructor(digits: string) {
      this.#digits = digits;
    }
    get [Symbol.toStringTag]() {
      return `Decimal ${this.#digits}`;
    }
  }

  it.each([ObjectId, Decimal])('%p is not made up from an object', (type) => {
    for (const value of [{}, { hex: 'a' }, [{}]])
      expect(
        faults(
          field(
            Object,
            Type(() => type),
          ),
          { value },
        ),
      ).toEqual([expect.stringMatching(/:type$/)]);
  });

  it('leaves a text that a rule asks for', () => {
    const value = '507f1f77bcf86cd799439011';
    expect(
      accepted(
        field(
          ObjectId,
          v.IsMongoId(),
          Type(() => ObjectId),
        ),
        { value },
      ),
    ).toEqual({ value });
  });

  it.each([Decimal, String, Number, Date])('is what a @Transform gives beside @Type(() => %p)', (type) => {
    const one = Transform(({ value }) => new Decimal(value));
    const many = Transform(({ value }) => value.map((digits) => new Decimal(digits)));
    expect(
      accepted(
        field(
          Decimal,
          Type(() => type),
          one,
        ),
        { value: '1.5' },
      ).value,
    ).toBeInstanceOf(Decimal);
    expect(
      accepted(
        field(
          Array,
          Type(() => type),
          many,
        ),
        { value: ['1.5'] },
      ).value[0],
    ).toBeInstanceOf(Decimal);
  });
});

describe('a Record with @Type', () => {
  const Labels = field(Object, each, ofLabels);

  it.each([{ 7: label, 42: label }, { 1: label }, { en: label, de: label }])('is read by key: %j', (value) => {
    const read = accepted(Labels, { value }).value;
    expect([Array.isArray(read), read]).toEqual([false, value]);
    expect(Object.values(read)[0]).toBeInstanceOf(Label);
  });

  it('names the key that is wrong', () =>
    expect(faults(Labels, { value: { 7: label, 42: {} } })).toEqual(['value.42.text:isString']));

  it('of numbers is read by its ids, and by any key only under @IsObject', () => {
    const numbers = Type(() => Number);
    expect(accepted(field(Object, numbers), { value: { 7: '1' } }).value).toEqual({ 7: 1 });
    expect(faults(field(Object, numbers), { value: { $gt: 1 } })).toEqual(['value:type']);
    expect(accepted(field(Object, v.IsObject(), numbers), { value: { a: '1' } }).value).toEqual({ a: 1 });
  });

  it('is a list only if its keys are 0 to n-1', () => {
    expect(accepted(Labels, { value: { 0: label, 1: label } }).value).toEqual([label, label]);
    expect(faults(field(Array, each, ofLabels), { value: { 7: label } })).toEqual(['value.0.text:isString']);
  });

  it('cannot stand in for the one object that @ValidateNested() asks for', () =>
    expect(faults(field(Object, v.ValidateNested(), ofLabels), { value: { en: label } })).toEqual([
      'value.text:isString',
    ]));
});

describe('a class without @Type', () => {
  class Credentials {
    token!: string;
  }
  const value = { token: 'a' };

  it('takes plain data under @IsObject, which does not become an instance', () => {
    const Login = field(Credentials, v.IsObject());
    expect(accepted(Login, { value }).value).toStrictEqual(value);
    expect(faults(Login, { value: 'a' })).toEqual(['value:isObject']);
  });

  it('takes only an instance under any other rule', () =>
    expect(faults(field(Credentials, v.IsDefined()), { value })).toEqual(['value:type']));
});

describe('a nested object that @ValidateIf exempts', () => {
  const unlessText = v.ValidateIf((_, value) => typeof value !== 'string');

  it.each([Object, Label])('may be a text, where the emitted type is %p', (emitted) => {
    const Author = field(emitted, unlessText, v.ValidateNested(), ofLabels);
    expect(accepted(Author, { value: 'ada' })).toEqual({ value: 'ada' });
    expect(accepted(Author, { value: label }).value).toBeInstanceOf(Label);
    expect([{}, 5].flatMap((value) => faults(Author, { value }))).toEqual(['value.text:isString', 'value:type']);
  });

  it('need not meet the rules of its class, while its siblings do', () => {
    class Order {
      @v.ValidateNested() @ofLabels first!: Label;
      @v.ValidateIf(({ gift }) => gift) @v.ValidateNested() @ofLabels card!: Label;
      @v.IsBoolean() gift!: boolean;
    }
    expect(faults(taking(Order), { first: {}, card: {}, gift: false })).toEqual(['first.text:isString']);
    expect(faults(taking(Order), { first: label, card: {}, gift: true })).toEqual(['card.text:isString']);
  });
});

describe('a list with no @Type', () => {
  class Query {
    @v.IsOptional() @v.IsArray() @v.IsString({ each: true }) tags?: string[];
    @v.IsOptional() @v.IsIn(['open', 'paid'], { each: true }) states?: ('open' | 'paid')[];
  }
  const Search = taking(Query);

  it('counts one value in a query as a list of one', () => {
    expect(accepted(Search, new URLSearchParams('tags=a&states=open'))).toEqual({
      tags: ['a'],
      states: emitsMetadata ? ['open'] : 'open',
    });
    expect(accepted(Search, { tags: { 0: 'a', 1: 'b' } })).toEqual({ tags: ['a', 'b'] });
    expect(accepted(Search, { tags: '' })).toEqual({});
  });

  it('leaves any other object to its rules', () =>
    expect(faults(Search, { tags: { a: 'b' } })).toEqual(['tags:isString', 'tags:isArray']));
});

it.each([
  [Number, v.IsPort(), '80'],
  [Date, v.Matches(/^\d\d:\d\d$/), '08:30'],
  [String, v.IsInt(), 5],
  [String, v.IsArray(), ['a']],
])('where no %p could meet the rule, the rule is right', (emitted, rule, value) =>
  expect(accepted(field(emitted, rule), { value })).toEqual({ value }),
);
