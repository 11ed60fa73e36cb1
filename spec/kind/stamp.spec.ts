import { inspect } from 'node:util';
import { claim, stamps } from '../../lib/kind/stamp';

describe('a stamp', () => {
  it('belongs to one object and one store, and can be replaced', () => {
    const [first, second, object] = [stamps(), stamps(), {}];
    first.set(object, 'old');
    first.set(object, 'new');
    expect(first.get(object)).toBe('new');
    expect(second.get(object)).toBeUndefined();
    expect(first.get({ ...object })).toBeUndefined();
    expect(first.get(Object.create(object))).toBeUndefined();
  });

  it('shows nowhere', () => {
    const object = { id: 1 };
    stamps().set(object, 'hidden');
    claim(object);
    expect(Reflect.ownKeys(object)).toEqual(['id']);
    expect(inspect(object, { showHidden: true })).toBe('{ id: 1 }');
  });

  it('lets an object be claimed once', () => {
    const object = {};
    expect([claim(object), claim(object), claim({})]).toEqual([true, false, true]);
  });
});
