import { Kind } from 'casework';
import { accepted, converted, each, refusal, withAttribute } from '../attributes/support';

describe.each([
  ['Boolean', Boolean],
  ['Kind.Boolean', Kind.Boolean],
])('%s', (_, type) => {
  it.each(each(true, 'true', 'TRUE', 'True', '1', 'yes', 'Yes', 'on', 'ON', 1, '\ttrue\r\n', '\u00a0yes'))(
    'takes %p as true',
    (value) => expect(converted(type, value)).toBe(true),
  );

  it.each(each(false, 'false', ' False ', 'FALSE', '0', 'no', 'NO', 'off', 0, -0))('takes %p as false', (value) =>
    expect(converted(type, value)).toBe(false),
  );

  it.each(each('abc', 2, -1, '2', 0.5, NaN, 'null', 'undefined', 'truee', 'constructor', {}, new Date(0)))(
    'refuses %p',
    (value) =>
      expect(refusal(type, value)).toEqual({
        path: 'value',
        code: 'type',
        message: 'value must be true or false (or 1 or 0, yes or no, on or off)',
      }),
  );
});

describe.each([
  ['Number', Number],
  ['Kind.Number', Kind.Number],
])('%s', (_, type) => {
  it.each([
    ['42', 42],
    [' 42 ', 42],
    ['\u00a042\r\n', 42],
    ['+42', 42],
    ['-1.5', -1.5],
    ['.5', 0.5],
    ['-.5', -0.5],
    ['5.', 5],
    ['010', 10],
    ['0', 0],
    ['0.000', 0],
    ['0e5', 0],
    ['1e3', 1000],
    ['1.5E+03', 1500],
    ['2.5e-7', 2.5e-7],
    ['1e21', 1e21],
    ['1234567890123', 1234567890123],
    ['0.30000000000000004', 0.1 + 0.2],
    [1.5, 1.5],
    [0, 0],
    [42n, 42],
  ])('takes %p as %p', (value, number) => expect(converted(type, value)).toBe(number));

  it.each([
    ...each('abc', '12px', '0x10', '0b11', '0o7', 'Infinity', '-Infinity', 'NaN', 'null', '1e', 'e3', '-', '.', '--1'),
    ...each('$5', '5 €', '50%', '(5)', '1/2', '12:30', '#N/A', '4\u00002', NaN, Infinity, true, false, {}, new Date(0)),
  ])('refuses %p', (value) =>
    expect(refusal(type, value)).toEqual({ path: 'value', code: 'type', message: 'value must be a number' }),
  );

  it.each([
    ...each('1,5', '1,000', '-1,5', ',5', '1,000.50', '1.000,50', '1.000.000', '1,00,000'),
    ...each('1 000', '1\u00a0000', '1\u202f000,5', "1'000", '1_000'),
  ])('says how to write %p', (value) => expect(refusal(type, value).message).toMatch(/use a point.* no separators/));

  it.each(each('1e999', '-1e999', '1e-999', '9007199254740993', 9007199254740993n))(
    'refuses %p, which would turn into another number',
    (value) => expect(refusal(type, value).message).toMatch(/too large, or too small/),
  );
});

describe('Kind.Integer', () => {
  it.each([
    ['42', 42],
    ['007', 7],
    ['42.0', 42],
    ['42.00', 42],
    [' -7 ', -7],
    ['+7', 7],
    ['-0', 0],
    ['9007199254740991', Number.MAX_SAFE_INTEGER],
    ['-9007199254740991', Number.MIN_SAFE_INTEGER],
    [42, 42],
    [42n, 42],
  ])('takes %p as %p', (value, number) => expect(converted(Kind.Integer, value)).toBe(number));

  it.each(each('1.5', 1.5, '1e3', '1.23457E+11', '1.0000000000000000001', '0x10', '12px', '.0', NaN, Infinity, true))(
    'refuses %p, and never rounds',
    (value) =>
      expect(refusal(Kind.Integer, value)).toMatchObject({ code: 'type', message: 'value must be a whole number' }),
  );

  it.each(each('9007199254740993', '9007199254740992', '-9007199254740993', 2 ** 53, 1e21, 2n ** 60n))(
    'says that %p is too large',
    (value) => expect(refusal(Kind.Integer, value).message).toMatch(/too large/),
  );

  it('says to leave out separators', () => expect(refusal(Kind.Integer, '1,000').message).toMatch(/no separators/));
});

describe.each([
  ['BigInt', BigInt],
  ['Kind.BigInt', Kind.BigInt],
])('%s', (_, type) => {
  it.each([
    ['9007199254740993', '9007199254740993'],
    [' -123456789012345678901234567890 ', '-123456789012345678901234567890'],
    ['+007', '7'],
    ['42.0', '42'],
    ['0', '0'],
    [42, '42'],
    [42n, '42'],
  ])('takes %p exactly', (value, digits) => expect(converted(type, value) === BigInt(digits)).toBe(true));

  it.each(each('1.5', 1.5, '0x10', '1e3', '42n', 'abc', true, NaN))('refuses %p', (value) =>
    expect(refusal(type, value).code).toBe('type'),
  );

  it('refuses a JSON number that has already lost digits, and says to send text', () =>
    expect(refusal(type, JSON.parse('9007199254740993')).message).toMatch(/send it as text/));

  it('refuses a million digits without parsing them', () =>
    expect(refusal(type, '9'.repeat(1e6)).message).toMatch(/at most 4096 digits/));
});

describe.each([
  ['String', String],
  ['Kind.String', Kind.String],
])('%s', (_, type) => {
  it.each(each('', ' a ', '  ', '007', 'null', 'a\r\nb', 'e\u0301', '<b>&amp;', '😀'))('keeps %p as given', (value) =>
    expect(converted(type, value)).toBe(value),
  );

  it.each([
    [42, '42'],
    [0, '0'],
    [-1.5, '-1.5'],
    [9007199254740993n, '9007199254740993'],
  ])('takes %p as %p', (value, text) => expect(converted(type, value)).toBe(text));

  it.each(
    each({}, { $ne: null }, { toString: () => 'a' }, true, false, NaN, Infinity, new Date(0), Symbol('a'), () => 'a'),
  )('refuses %p', (value) =>
    expect(refusal(type, value)).toEqual({ path: 'value', code: 'type', message: 'value must be a text' }),
  );
});

describe('Kind.oneOf', () => {
  enum Level {
    None,
    Low,
    High,
  }
  enum Colour {
    Red = 'red',
    DarkBlue = 'dark-blue',
  }
  const status = Kind.oneOf('draft', 'live');

  it.each([
    [status, 'live', 'live'],
    [status, 'LIVE', 'live'],
    [status, ' Draft ', 'draft'],
    [Kind.oneOf(Level), '2', Level.High],
    [Kind.oneOf(Level), ' 0 ', Level.None],
    [Kind.oneOf(Level), 0, Level.None],
    [Kind.oneOf(Colour), 'Dark-Blue', Colour.DarkBlue],
    [Kind.oneOf('1', '2'), 2, '2'],
    [Kind.oneOf(1, '1'), '1', '1'],
    [Kind.oneOf(1, '1'), 1, 1],
    [Kind.oneOf(true), 'on', true],
    [Kind.oneOf(false, 'all'), 'false', false],
    [Kind.oneOf('mB', 'MB'), 'MB', 'MB'],
    [Kind.oneOf('', 'a'), '', ''],
  ])('case %#: takes the one value that fits', (kind, value, result) => expect(converted(kind, value)).toBe(result));

  it.each([
    [Kind.oneOf('mB', 'MB'), 'mb'],
    [Kind.oneOf(Level), 'High'],
    [Kind.oneOf(Level), '3'],
    [Kind.oneOf(Level), true],
    [Kind.oneOf(Colour), 'DarkBlue'],
    [Kind.oneOf(true), 'off'],
    [status, 'liv'],
    [status, 'toString'],
    [status, {}],
  ])('case %#: refuses what fits none, or several', (kind, value) => expect(refusal(kind, value).code).toBe('type'));

  it('lists the values', () => {
    expect(refusal(status, 'gone').message).toBe('value must be one of: draft, live');
    expect(refusal(Kind.oneOf(Level), 9).message).toBe('value must be one of: 0, 1, 2');
  });
});

describe.each([
  ['Number', Number, '1'],
  ['Integer', Kind.Integer, '1'],
  ['BigInt', BigInt, '1'],
  ['Boolean', Boolean, '1'],
  ['Date', Date, '2024-03-10'],
  ['oneOf', Kind.oneOf(0, 1), '1'],
])('a field of type %s', (_, type, good) => {
  it.each(each('', '  ', '\t\r\n', '\u00a0'))('counts %p as left out', (value) => {
    expect(refusal(type, value)).toEqual({ path: 'value', code: 'required', message: 'value is required' });
    expect(Object.keys(accepted(withAttribute(type, { optional: true }), { value }))).toEqual([]);
    expect(converted(type, value, { nullable: true })).toBeNull();
    expect(converted(type, value, { default: good })).toEqual(converted(type, good));
  });

  it.each(each([good, good], [good], []))('refuses the list %p', (value) =>
    expect(refusal(type, value)).toMatchObject({ code: 'type', message: 'value must be a single value, not a list' }),
  );

  it('does not repeat the value that it refuses', () =>
    expect(JSON.stringify(refusal(type, 'marmalade'))).not.toContain('marmalade'));
});

it('refuses, for a text, a long id that lost digits as a JSON number', () =>
  expect(refusal(String, JSON.parse('1234567890123456789')).message).toMatch(/send it as text/));

it('refuses a repeated key for a text', () => expect(refusal(String, ['1', '2']).message).toMatch(/not a list/));
