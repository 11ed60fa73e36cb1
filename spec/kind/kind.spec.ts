import { runInNewContext } from 'node:vm';
import { Empty, Kind, KindError, Maybe } from 'casework';

class Animal {
  speak() {}
}
class Dog extends Animal {}
enum Level {
  Low,
  High,
}
enum Mixed {
  Text = 'Count',
  Count = 1,
}

const foreign = (source: string) => runInNewContext(source);

/** Each kind, with values that are of it and values that are not. */
const KINDS: [Kind, unknown[], unknown[]][] = [
  [Kind.String, ['', 'a'], [1, Object('a'), ['a']]],
  [Kind.Number, [0, -1.5, Infinity], [NaN, '1', 1n]],
  [Kind.Integer, [0, -7, Number.MAX_SAFE_INTEGER], [1.5, '1', 1n, 2 ** 53, Infinity]],
  [Kind.BigInt, [0n], [0, '0']],
  [Kind.Boolean, [true, false], [0, 'true']],
  [Kind.Symbol, [Symbol.iterator], ['a']],
  [Kind.Date, [new Date(0), foreign('new Date(0)')], [new Date(NaN), '2024-03-10', 0, Object.create(Date.prototype)]],
  [Kind.RegExp, [/a/, foreign('/a/')], ['a']],
  [Kind.Array, [[], foreign('[]')], [{ length: 0 }, 'a', new Set(), new Uint8Array()]],
  [Kind.Object, [{}, Object.create(null), foreign('({})'), { constructor: 1 }], [[], new Dog(), new Date(), () => 1]],
  [Kind.Map, [new Map(), foreign('new Map()')], [{}, new WeakMap(), new Set()]],
  [Kind.Set, [new Set(), foreign('new Set()')], [[], new WeakSet()]],
  [Kind.Function, [() => 1, async () => 1, Dog], [{}, 'f']],
  [Kind.Class, [Dog, Map], [() => 1, function () {}, function* () {}, new Dog()]],
  [Kind.Iterable, [[], '', new Map(), (function* () {})()], [{}, 1]],
  [Kind.Promise, [Promise.resolve(), foreign('Promise.resolve()')], [{ then() {} }, async () => 1]],
  [Kind.Error, [new TypeError(), foreign('new Error()')], [{ message: 'a' }, Error]],
  [Kind.Maybe, [Maybe.of(1), Maybe.none()], [{ value: 1 }]],
  [Kind.of(Animal), [new Animal(), new Dog()], [{ speak() {} }, Animal]],
  [Kind.exactly(Animal), [new Animal()], [new Dog(), { constructor: Animal }]],
  [Kind.exactly(String), ['a'], [1]],
  [Kind.subclassOf(Animal), [Animal, Dog], [new Dog(), Map, () => 1]],
  [Kind.arrayOf(Kind.Integer), [[], [1, 2]], [1, [1, '2'], new Array(1), new Set([1])]],
  [Kind.arrayOf(Kind.oneOf('a', 'b')), [['b', 'a']], [['a', 'c']]],
  [Kind.oneOf('a', 1, false), ['a', 1, false], ['A', '1', 0]],
  [Kind.oneOf(['x', 'y']), ['x'], [['x', 'y']]],
  [Kind.oneOf(Level), [Level.Low, Level.High], ['Low', '0', 2]],
  [Kind.oneOf(Mixed), [Mixed.Text, Mixed.Count], ['Text', '1']],
  [Kind.union(Kind.String, Kind.of(Dog)), ['a', new Dog()], [1, new Animal()]],
  [Kind.respondingTo('speak', 'toString'), [new Dog(), { speak() {} }], [{}, { speak: 1 }]],
  [Kind.respondingTo('trim'), [''], [1]],
  [Kind.define('Positive', (value) => typeof value === 'number' && value > 0), [1], [0, '1']],
];

describe.each(KINDS.map(([kind, good, bad]) => [kind.name, kind, good, [...bad, null, undefined]] as const))(
  'the kind %s',
  (_, { is, all, assert, orNull, orUndefined, maybe }, good, bad) => {
    it('gives back, unconverted, what is of it', () => {
      for (const value of good) {
        expect([is(value), all(value)]).toEqual([true, true]);
        for (const result of [assert(value), assert(value, { or: 'other' }), orNull(value), orUndefined(value)]) {
          expect(result).toBe(value);
        }
        if (!Kind.Maybe.is(value)) expect(maybe(value).value).toBe(value);
      }
    });

    it('refuses all else', () => {
      for (const value of bad) {
        expect([is(value), all(...good, value), orNull(value), orUndefined(value)]).toEqual([
          false,
          false,
          null,
          undefined,
        ]);
        expect([assert(value, { or: 'other' }), maybe(value).isNone()]).toEqual(['other', true]);
        expect(() => assert(value)).toThrow(KindError);
      }
    });

    it('can be handed to filter and map', () => {
      const values = [...good, ...bad];
      expect([values.filter(is).length, values.filter(all).length]).toEqual([good.length, good.length]);
      expect(values.map(orNull).slice(good.length)).toEqual(bad.map(() => null));
      expect(good.map(assert).every((value, index) => value === good[index])).toBe(true);
      expect(() => bad.map(assert)).toThrow(KindError);
    });
  },
);

describe('Kind', () => {
  it('Any takes null and undefined too', () => expect(Kind.Any.all(null, undefined, NaN, {})).toBe(true));

  it('of gives the same Kind for the same class, and a built-in one for a built-in class', () => {
    expect(Kind.of(Dog)).toBe(Kind.of(Dog));
    expect(Kind.of(String)).toBe(Kind.String);
    expect(Kind.of(Date)).toBe(Kind.Date);
    expect(Kind.of(class Dog {})).not.toBe(Kind.of(Dog));
  });

  it('assert takes any fallback, undefined and null too', () =>
    expect([undefined, null, 0].map((or) => Kind.String.assert(1, { or }))).toEqual([undefined, null, 0]));

  it.each([
    ['hunter2', 'a string'],
    [null, 'null'],
    [NaN, 'NaN'],
    [['hunter2'], 'a list'],
    [Object.create(null), 'a plain object'],
    [new Dog(), 'an instance of Dog'],
  ])('assert says what sort of thing %p is, and not what it holds', (value, sort) =>
    expect(() => Kind.Integer.assert(value)).toThrow(
      expect.objectContaining({ kind: Kind.Integer, message: `The value must be of kind Integer, but is ${sort}.` }),
    ),
  );

  it('maybe looks inside a Maybe', () =>
    expect([Maybe.of(1), Maybe.of('1')].map((each) => Kind.Number.maybe(each).valueOr(0))).toEqual([1, 0]));

  it('never lets an async guard pass everything', () =>
    expect(() => Kind.define('Slow', (async () => false) as never).is(1)).toThrow(/must not be async/));

  it.each([
    ['of', [{}]],
    ['exactly', [undefined]],
    ['subclassOf', [() => 1]],
    ['arrayOf', [String]],
    ['oneOf', []],
    ['union', [String]],
    ['respondingTo', []],
    ['define', [() => true]],
  ])('%s says how it is used', (name, args) => expect(() => Kind[name](...args)).toThrow(`Kind.${name}() takes`));

  it('cannot be changed', () => expect([Kind, Kind.String, Kind.of(Dog)].every(Object.isFrozen)).toBe(true));
});

describe('Empty', () => {
  const { ARRAY, OBJECT, SET, MAP, STRING } = Empty as any;

  it('holds real, empty values', () => {
    expect([ARRAY, OBJECT, STRING]).toStrictEqual([[], {}, '']);
    expect([SET instanceof Set, MAP instanceof Map, SET.size, MAP.size]).toEqual([true, true, 0, 0]);
  });

  it.each([
    ['ARRAY', () => ARRAY.push(1)],
    ['OBJECT', () => Object.assign(OBJECT, { a: 1 })],
    ['SET', () => SET.add(1)],
    ['MAP', () => MAP.set(1, 1)],
    ['STRING', () => Object.assign(Empty, { STRING: 'a' })],
  ])('%s cannot be changed', (_, change) => expect(change).toThrow(TypeError));

  it('can be copied', () => expect(new Set(SET).add(1).size).toBe(1));
});
