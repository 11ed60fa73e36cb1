import { inspect } from 'node:util';
import { Type } from 'class-transformer';
import { ArrayUnique, IsEmail, IsOptional, Length, Min, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import qs from 'qs';
import { Attribute, Attributes, Kind } from 'casework';
import { accepted, run, taking, withAttribute } from '../../attributes/support';
import { inZone, ZONES } from '../../scalars/time-zones';

const settings = { seed: 20240310, numRuns: 300 };

describe('no value', () => {
  class Entity {}
  class Dto {
    @IsOptional() @Type(() => Date) date?: Date;
    @IsOptional() @IsEmail() text?: unknown;
    @ValidateNested() @Type(() => Dto) child?: unknown;
  }
  class Everything extends Attributes {
    @Attribute(String, { optional: true, trim: true }) @Length(1, 5) text?: string;
    @Attribute(Number, { default: 1 }) @Min(0) number!: number;
    @Attribute(BigInt, { optional: true, secret: true }) big?: bigint;
    @Attribute(Boolean, { optional: true, nullable: true }) flag?: boolean | null;
    @Attribute(Date, { optional: true, freeze: 'copy' }) date?: Date;
    @Attribute(Kind.oneOf('a', 1, true), { optional: true }) choice?: 'a' | 1 | true;
    @Attribute([Kind.Integer], { optional: true }) @ArrayUnique() ids?: number[];
    @Attribute(Entity, { optional: true }) entity?: Entity;
    @Attribute(Kind.Any, { optional: true, freeze: 'copy' }) free?: unknown;
    @Attribute(Dto, { optional: true }) @Type(() => Dto) dto?: Dto;
    @Attribute([() => Everything], { optional: true }) child?: Everything[];
  }
  const useCases = [taking(Everything), taking(Everything, { unknownKeys: 'reject' }), taking(Dto)];

  const key = fc.constantFrom(
    ...Everything.attributeNames(),
    '__proto__',
    'constructor',
    'prototype',
    'toString',
    'toJSON',
    'then',
    'length',
    '0',
  );
  const anything = fc.anything({
    key,
    maxDepth: 3,
    ...{ withBigInt: true, withBoxedValues: true, withDate: true, withMap: true, withSet: true },
    ...{ withNullPrototype: true, withSparseArray: true, withTypedArray: true, withObjectString: true },
  });
  const input = fc.oneof(anything, { weight: 5, arbitrary: fc.dictionary(key, anything, { maxKeys: 3 }) });

  const picture = (value) => inspect(value, { depth: null, showHidden: true, customInspect: false });
  const prototypes = () =>
    [Object, Array, Function, Date, Everything, Dto].map(({ prototype }) =>
      Reflect.ownKeys(prototype).map((key) => Object.getOwnPropertyDescriptor(prototype, key)),
    );
  const isLocked = (value) =>
    typeof value === 'object' && value !== null && (!Object.isExtensible(value) || Object.values(value).some(isLocked));

  it("makes coercion throw, changes the caller's object or touches a prototype", () => {
    const before = prototypes();
    const endings = new Set();
    fc.assert(
      fc.property(input, fc.constantFrom(...useCases), (given, useCase) => {
        const original = picture(given);
        const { input, errors } = run(useCase, given);
        endings.add(errors[0]?.code);
        expect([picture(given), isLocked(given)]).toEqual([original, false]);
        if (input) expect([Everything.prototype, Dto.prototype]).toContain(Object.getPrototypeOf(input));
      }),
      { ...settings, numRuns: 1500 },
    );
    expect(prototypes()).toEqual(before);
    expect([...endings]).toEqual(expect.arrayContaining([undefined, 'type', 'unknown']));
  });

  const refuse = () => {
    throw new Error('Do not look.');
  };
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const odd = Object.entries({
    'a revoked proxy': revoked.proxy,
    'a proxy that throws': new Proxy({}, new Proxy({}, { get: () => refuse })),
    'a list that throws': new Proxy([], { get: refuse }),
    'an object that will not be a text': { toString: refuse, valueOf: refuse },
    'a false Date': Object.create(Date.prototype),
    'a false Map': Object.create(Map.prototype),
    'a false Set': Object.create(Set.prototype),
    'a false form': { [Symbol.toStringTag]: 'FormData', __proto__: Entity.prototype },
    'a symbol': Symbol('odd'),
    'half an emoji': '\ud83d',
  });

  it.each(odd)('makes it throw, not even %s', (_, value) => {
    const places = [value, ...Everything.attributeNames().flatMap((name) => [{ [name]: value }, { [name]: [value] }])];
    const thrown = places.flatMap((given, index) =>
      useCases.flatMap((useCase) => {
        try {
          run(useCase, given);
          return [];
        } catch (error) {
          return [`${index === 0 ? 'the input' : Object.keys(given)}: ${error.stack.split('\n', 4).join()}`];
        }
      }),
    );
    expect([...new Set(thrown)]).toEqual([]);
  });

  it('that is accepted is of another type than its attribute', () => {
    const kinds = [
      Kind.String,
      Kind.Number,
      Kind.Integer,
      Kind.BigInt,
      Kind.Boolean,
      Kind.Date,
      Kind.arrayOf(Kind.Number),
    ];
    const cases = kinds.map((kind) => ({ kind, useCase: withAttribute(kind) }));
    const nearMiss = fc.string({ unit: fc.constantFrom(...'0123456789+-.eE ,') });
    fc.assert(
      fc.property(fc.oneof(anything, nearMiss), (value) =>
        cases.every(({ kind, useCase }) => {
          const { input } = run(useCase, { value });
          return input === undefined || kind.is(input.value);
        }),
      ),
      settings,
    );
  });
});

describe("a value's text form comes back as the same value", () => {
  function comesBack(type, values: fc.Arbitrary<unknown>, write: (value) => unknown = String) {
    const useCase = withAttribute(type);
    fc.assert(
      fc.property(values, (value) => inspect(accepted(useCase, { value: write(value) }).value) === inspect(value)),
      settings,
    );
  }
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).filter((number) => !Object.is(number, -0));
  const between = (min: string, max: string) =>
    fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
  const inSteps = (dates: fc.Arbitrary<Date>, step: number) =>
    dates.map((date) => new Date(Math.floor(+date / step) * step));
  const years = between('0000-01-01', '9999-12-31');

  it('for a number', () => {
    comesBack(Number, finite);
    comesBack(Number, fc.double({ min: 2 ** 53, max: 1e22, noNaN: true }));
    comesBack(Number, finite, (number) => number.toExponential().toUpperCase());
  });
  it('for a whole number', () => comesBack(Kind.Integer, fc.maxSafeInteger()));
  it('for a BigInt', () => comesBack(BigInt, fc.bigInt()));
  it('for a boolean', () => comesBack(Boolean, fc.boolean()));
  it('for a text', () => comesBack(String, fc.string({ unit: 'binary' })));
  it('for a list in a query string', () =>
    comesBack(
      [Number],
      fc.array(finite, { minLength: 1, maxLength: 30 }),
      (value) => qs.parse(qs.stringify({ value })).value,
    ));

  it.each(ZONES)('for a date, on a server in %s', (zone) =>
    inZone(zone, () => {
      comesBack(Date, fc.date({ noInvalidDate: true }), (date) => date.toJSON());
      comesBack(Date, inSteps(years, 86_400_000), (date) => date.toJSON().slice(0, 10));
      comesBack(Date, inSteps(years, 60_000), (date) => date.toJSON().slice(0, 16));
      comesBack(Date, inSteps(years, 1000), (date) => date.toUTCString());
      // Before 1980, some offsets had seconds, which String(date) leaves out.
      comesBack(Date, inSteps(between('1980-01-01', '2100-01-01'), 1000));
    }),
  );
});
