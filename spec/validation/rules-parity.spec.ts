import * as rules from 'class-validator';
import fc from 'fast-check';
import { Attributes } from 'casework';

enum Level {
  Low,
  High,
}

/** Arguments for the rules that take some. Every other rule is used bare. */
const ARGUMENTS: Record<string, unknown[][]> = {
  ArrayContains: [[[1]]],
  ArrayMaxSize: [[1]],
  ArrayMinSize: [[2]],
  ArrayNotContains: [[[1]]],
  ArrayUnique: [[], [String]],
  Contains: [['a']],
  Equals: [[1]],
  IsByteLength: [[1, 3]],
  IsDivisibleBy: [[2]],
  IsEmail: [[], [{ require_tld: false }]],
  IsEnum: [[Level], [{ A: 'a' }], [['a', 'b']]],
  IsHash: [['md5']],
  IsIdentityCard: [['ES']],
  IsIn: [[['a', 1]]],
  IsInstance: [[Date]],
  IsNotIn: [[['a', 1]]],
  IsPassportNumber: [['US']],
  IsPostalCode: [['any']],
  Length: [[2], [0, 1], [2, 3], [3, 3]],
  Matches: [[/^a+$/], ['^A', 'i']],
  Max: [[1]],
  MaxDate: [[new Date(0)]],
  MaxLength: [[0], [2]],
  Min: [[0], [1.5]],
  MinDate: [[() => new Date(0)]],
  MinLength: [[1], [2], [3]],
  NotContains: [['a']],
  NotEquals: [[1]],
};

const names = Object.keys(rules).filter((name) => /^Is[A-Z]/.test(name) && name !== 'IsOptional');
const cases = [...new Set([...names, ...Object.keys(ARGUMENTS)])].flatMap((name) =>
  (ARGUMENTS[name] ?? [[]]).map((args) => [name, args] as const),
);

const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const emailPart = textOf('a', 'Z', '1', 'co', '.', '-', '_', '+', 'é', 'ſ', '\u212a');
const email = fc.tuple(emailPart, emailPart, emailPart).map(([name, host, end]) => `${name}@${host}.${end}`);
const value = fc.oneof(
  fc.constantFrom(undefined, null, true, 0, 1, 1.5, -1, NaN, Infinity, '', 'a', 'Low', '1', 'true', 'a@example.com'),
  fc.constantFrom(
    new Date(1),
    new Date(NaN),
    {},
    Object.create(null),
    Object('a'),
    Object(true),
    1n,
    '\ud83d',
    '2024-03-10',
  ),
  textOf('a', '😀', '❤️', '\ufe0f', '\ud83d', '\ude00', ' '),
  fc.array(fc.constantFrom(1, '1', 'a', NaN, 0, -0, null), { maxLength: 3 }),
  email,
);

function holderOf(rule: PropertyDecorator) {
  class Holder extends Attributes {}
  rule(Holder.prototype, 'value');
  return Holder;
}

/** class-validator's verdict; `undefined` where it throws. */
function original(Holder, value) {
  try {
    return rules
      .validateSync(Object.assign(new Holder(), { value }))
      .flatMap(({ constraints }) => Object.entries(constraints));
  } catch {
    return undefined;
  }
}

function agrees(rule: PropertyDecorator, values: fc.Arbitrary<unknown>, numRuns: number) {
  const Holder = holderOf(rule);
  fc.assert(
    fc.property(values, (value) => {
      const errors = Holder.errorsOf({ value }).map(({ code, message }) => [code, message]);
      expect(errors).toEqual(original(Holder, value) ?? [expect.anything()]);
    }),
    { seed: 15, numRuns },
  );
}

describe("a built-in rule gives class-validator's verdict, code and message, and an error where that throws", () => {
  it.each(cases)('@%s(%p)', (name, args) => agrees(rules[name](...args), value, name in ARGUMENTS ? 200 : 60));

  it('on near misses of an e-mail address', () => agrees(rules.IsEmail(), email, 3000));

  it('on long lists that must be unique', () => {
    const distinct = Array.from({ length: 70 }, (_, index) => index + 1);
    const extra = fc.array(fc.constantFrom(0, -0, NaN, 1, '1', null, undefined), { maxLength: 3 });
    agrees(
      rules.ArrayUnique(),
      extra.map((items) => [...distinct, ...items]),
      100,
    );
  });

  it.each([
    ['IsInt', rules.IsInt({ each: true })],
    ['MinLength', rules.MinLength(1, { each: true })],
  ])('on each item, for @%s', (_, rule) => {
    const list = fc.array(fc.constantFrom(1, 'a', '', null), { maxLength: 3 });
    agrees(
      rule,
      fc.oneof(
        value,
        list,
        list.map((items) => new Set(items)),
        list.map((items) => new Map(items.entries())),
      ),
      200,
    );
  });
});
