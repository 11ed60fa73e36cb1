import { Kind, Maybe } from 'casework';

const never = () => {
  throw new Error('This must not be called.');
};

describe('Maybe', () => {
  it.each([0, '', false, NaN, 'a'])('of %p is some', (value) => {
    for (const maybe of [Maybe.of(value), Maybe.some(value)]) {
      expect([maybe.isSome(), maybe.isNone(), maybe.value, maybe.valueOr(never)]).toEqual([true, false, value, value]);
    }
  });

  it.each([null, undefined])('of %p is none, and some refuses it', (value) => {
    const maybe = Maybe.of(value);
    expect([maybe.isSome(), maybe.isNone(), maybe.value]).toEqual([false, true, value]);
    expect(() => Maybe.some(value)).toThrow(/Use Maybe\.of\(\)/);
  });

  it('is never wrapped in another, so a none stays none', () => {
    expect(Maybe.of(Maybe.of(1)).value).toBe(1);
    expect(Maybe.some(Maybe.of(1)).value).toBe(1);
    expect(Maybe.of(Maybe.none()).isNone()).toBe(true);
    expect(() => Maybe.some(Maybe.none())).toThrow(TypeError);
    expect(Kind.Any.maybe(Maybe.none()).isNone()).toBe(true);
  });

  it('as none skips everything', () => {
    const none = Maybe.none<string>().map(never).filter(never).try('trim').dig('a', 'b');
    expect([none.isNone(), Maybe.none<string>().invoke('trim').isNone()]).toEqual([true, true]);
  });

  it('cannot be changed', () => expect(() => Object.assign(Maybe.of(1), { value: 2 })).toThrow(TypeError));

  it('map converts and flattens', () => {
    const results = [(n) => n + 1, (n) => Maybe.of(n + 1), () => null, () => Maybe.none(), () => 0];
    expect(results.map((convert) => Maybe.of(1).map(convert).valueOr('none'))).toEqual([2, 2, 'none', 'none', 0]);
  });

  it('filter keeps what passes', () =>
    expect([1, '1'].map((value) => Maybe.of(value).filter(Kind.Number.is).isSome())).toEqual([true, false]));

  it('try calls a method with its arguments, and gives none if it is missing', () => {
    expect(Maybe.of('a').try('padEnd', 3, '.').value).toBe('a..');
    expect(Maybe.of(new Map([[1, 2]])).try('get', 1).value).toBe(2);
    expect(['missing', 'length'].map((name) => Maybe.of('a').try(name).isNone())).toEqual([true, true]);
  });

  it('invoke does the same, but throws if it is missing', () => {
    expect(Maybe.of(' a ').invoke('trim').value).toBe('a');
    expect(() => Maybe.of<any>(1).invoke('trim')).toThrow('Cannot invoke trim() on a number.');
  });

  it.each(['try', 'invoke'])('%s calls a function with the value and the arguments, and skips it for none', (name) => {
    expect(Maybe.of('ff')[name](parseInt, 16).value).toBe(255);
    expect([() => null, () => Maybe.of(2)].map((call) => Maybe.of(1)[name](call).value)).toEqual([null, 2]);
    expect(Maybe.none()[name](never).isNone()).toBe(true);
    expect(() => Maybe.of(1)[name](never)).toThrow('must not be called');
  });

  it('hides no error of a method or a function', () => {
    expect(() => Maybe.of({ never }).try('never')).toThrow('must not be called');
    expect(() => Maybe.of(1).map(never)).toThrow('must not be called');
  });

  it('dig follows objects, lists, maps, getters and other Maybes', () => {
    const order = Maybe.of({
      lines: [{ size: 0 }],
      byId: new Map([[7, Maybe.of(new URL('https://example.com'))]]),
      no: null,
    });
    expect(order.dig('lines', 0, 'size').value).toBe(0);
    expect(order.dig('byId', 7, 'host').value).toBe('example.com');
    expect(
      [order.dig('lines', 1, 'size'), order.dig('no', 'way'), order.dig('byId', 8)].map((each) => each.isNone()),
    ).toEqual([true, true, true]);
  });

  it.each(['constructor', '__proto__', 'toString'])('dig finds no %s in an object that was given none', (key) => {
    expect(Maybe.of({}).dig(key).isNone()).toBe(true);
    expect(Maybe.of({ [key]: 1 }).dig(key).value).toBe(1);
  });

  it('valueOr takes a value, or a function', () =>
    expect([Maybe.none().valueOr(1), Maybe.none().valueOr(() => 2), Maybe.none().valueOr(null)]).toEqual([1, 2, null]));
});
