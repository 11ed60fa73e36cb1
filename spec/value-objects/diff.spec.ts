import { Attribute, Attributes, Kind } from 'casework';
import { ada, Person } from './person';

describe('diff', () => {
  const given = { name: 'Ada', born: '1815-12-10', tags: ['a'], address: { city: 'London' } };
  const person = Person.from(given);

  it('compares dates, lists and nested objects by value', () => {
    const diff = person.diff(Person.from(given));
    expect([diff.isEmpty, diff.changed(), diff.changed('born'), diff.differences]).toEqual([true, false, false, {}]);
    const other = person.with({ born: '1815-12-11', tags: ['a', 'b'], address: { city: 'Oslo' } });
    expect(Object.keys(person.diff(other).differences)).toEqual(['born', 'tags', 'address']);
  });

  it('says what changed, from what and to what', () => {
    const { isEmpty, differences, changed } = person.diff(person.with({ age: 19, tags: null }));
    expect([isEmpty, changed(), changed('age'), changed('name')]).toEqual([false, true, true, false]);
    expect(differences).toStrictEqual({ age: { from: 18, to: 19 }, tags: { from: ['a'], to: undefined } });
    expect([
      changed('age', { from: 18, to: 19 }),
      changed('age', { to: 19 }),
      changed('tags', { from: ['a'] }),
    ]).toEqual([true, true, true]);
    expect([changed('age', { from: 19 }), changed('age', { to: undefined })]).toEqual([false, false]);
  });

  it('notices a changed secret without showing it', () => {
    const diff = ada.diff(ada.with({ pin: '9999' }));
    expect([diff.isEmpty, diff.changed('pin'), diff.differences]).toEqual([false, true, {}]);
  });

  class Box extends Attributes {
    @Attribute(Kind.Any) content: unknown;
  }
  const differ = (a, b) =>
    Box.from({ content: a })
      .diff(Box.from({ content: b }))
      .changed();
  const loop = () => {
    const list = [];
    list.push(list);
    return list;
  };

  it.each([
    ['plain objects', () => ({ a: [{ b: new Date(1) }] }), { a: [{ b: new Date(2) }] }],
    ['sets', () => new Set([1, { a: 1 }]), new Set([1, { a: 2 }])],
    ['maps', () => new Map([['a', [1]]]), new Map([['a', [2]]])],
    ['binary data', () => Buffer.from('a'), Buffer.from('b')],
    ['NaN', () => NaN, 0],
    ['an empty list and an empty object', () => [], {}],
    ['lists that contain themselves', loop, [[1]]],
  ])('compares %s by value', (_, make, other) =>
    expect([differ(make(), make()), differ(make(), other), differ(other, make())]).toEqual([false, true, true]),
  );

  it('compares entities by identity', () => {
    class User {}
    const user = new User();
    expect([differ(user, user), differ(user, new User())]).toEqual([false, true]);
  });

  it('refuses another class', () =>
    expect(() => ada.diff(person.address as never)).toThrow(/only with another Person/));
});
