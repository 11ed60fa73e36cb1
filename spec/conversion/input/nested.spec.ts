import { Type } from 'class-transformer';
import { Length, Min } from 'class-validator';
import qs from 'qs';
import { Attribute, Kind, UseCase } from 'casework';
import { accepted, converted, each, Echo, faults, refusal, run, withAttribute } from '../../attributes/support';

class Address {
  @Attribute(String) @Length(2, 20) city!: string;
  @Attribute(Kind.Integer, { optional: true }) floor?: number;

  label() {
    return this.city.toUpperCase();
  }
}

class Item {
  @Attribute(Kind.Integer) @Min(1) quantity!: number;
  @Attribute(Address, { optional: true }) shipTo?: Address;
}

@UseCase()
class Order extends Echo {
  @Attribute([Item]) items!: Item[];
}

describe('a nested class', () => {
  it('is built, converted and stripped of unknown keys', () => {
    const address = converted(Address, { city: 'Oslo', floor: '3', admin: true, label: 'x' });
    expect(address).toBeInstanceOf(Address);
    expect({ ...address }).toStrictEqual({ city: 'Oslo', floor: 3 });
    expect(address.label()).toBe('OSLO');
  });

  it('has no key for an optional attribute that was left out', () =>
    expect(Object.keys(converted(Address, { city: 'Oslo' }))).toEqual(['city']));

  it.each(each([], [{ city: 'Oslo' }], 'text', '{"city":"Oslo"}', 0, true, new Date(0), () => 1))(
    'refuses %p',
    (value) =>
      expect(refusal(Address, value)).toEqual({ path: 'value', code: 'type', message: 'value must be an object' }),
  );

  it.each(each(undefined, null, ''))('is required when given %p', (value) =>
    expect(refusal(Address, value)).toMatchObject({ path: 'value', code: 'required' }),
  );

  it('reports every fault at any depth, in order, with its whole path', () => {
    const items = [{ quantity: 1 }, { quantity: 'x', shipTo: {} }, { quantity: '0', shipTo: { city: 'A' } }, null];
    expect(faults(Order, { items })).toEqual([
      'items.1.quantity:type',
      'items.1.shipTo.city:required',
      'items.2.quantity:min',
      'items.2.shipTo.city:isLength',
      'items.3:type',
    ]);
    expect(run(Order, { items }).errors[1].message).toBe('items.1.shipTo.city is required');
  });

  it('counts one object as a list of one', () =>
    expect(accepted(Order, { items: { quantity: '2' } }).items).toEqual([{ quantity: 2 }]));

  it('comes through qs', () => {
    const items = Array.from({ length: 25 }, (_, index) => ({ quantity: index + 1, shipTo: { city: 'Oslo' } }));
    expect(accepted(Order, qs.parse(qs.stringify({ items })))).toEqual({ items });
  });

  it('keeps a valid instance, and refuses an invalid one', () => {
    const address = Object.assign(new Address(), { city: 'Oslo' });
    expect(converted(Address, address)).toBe(address);
    expect(refusal(Address, Object.assign(new Address(), { city: 'A' })).code).toBe('isLength');
    expect(refusal(Address, new Address())).toMatchObject({ path: 'value.city', code: 'required' });
  });

  it('validates an instance whose constructor needs arguments', () => {
    class Money {
      @Attribute(Number) @Min(0) amount: number;
      constructor({ cents }) {
        this.amount = cents / 100;
      }
    }
    const money = new Money({ cents: 1 });
    expect(converted(Money, money)).toBe(money);
    expect(refusal(Money, new Money({ cents: -1 })).code).toBe('min');
  });

  it('never lets an instance carry an unconverted value in', () => {
    const address = Object.assign(new Address(), { city: 'Oslo', floor: '3' });
    expect(converted(Address, address).floor).toBe(3);
    expect(address.floor).toBe('3');
  });

  it("holds a subclass's instance to its own attributes", () => {
    class Abroad extends Address {
      @Attribute(String) country!: string;
    }
    expect(refusal(Address, Object.assign(new Abroad(), { city: 'Oslo' })).path).toBe('value.country');
  });

  it('takes the same object twice', () => {
    const shipTo = { city: 'Oslo' };
    const items = [1, 2].map((quantity) => ({ quantity, shipTo }));
    expect(accepted(Order, { items })).toEqual({ items });
  });

  it('may contain itself', () => {
    class Tree {
      @Attribute(Number) size!: number;
      @Attribute([() => Tree], { default: [] }) children!: Tree[];
    }
    const tree = converted(Tree, { size: '1', children: [{ size: '2', children: { size: '3' } }] });
    expect(tree.children[0].children[0]).toBeInstanceOf(Tree);
    expect(tree.children[0].children[0]).toEqual({ size: 3, children: [] });
  });

  it('may be named by @Type', () => {
    class Plain {
      @Type(() => Number) @Min(1) size!: number;
    }
    const Typed = withAttribute(
      [Plain],
      {},
      Type(() => Plain),
    );
    expect(accepted(Typed, { value: [{ size: '2' }] }).value[0]).toBeInstanceOf(Plain);
    expect(faults(Typed, { value: [{ size: '0' }] })).toEqual(['value.0.size:min']);
  });
});

describe('an entity', () => {
  class User {
    readonly self = this;
    readonly #name: string;

    constructor(name: string) {
      this.#name = name.trim();
    }

    get name() {
      return this.#name;
    }
  }
  class Admin extends User {}

  it.each([
    ['its class', User],
    ['Kind.of', Kind.of(User)],
    ['a function', () => User],
  ])('named by %s is taken by reference, and cannot be forged', (_, type) => {
    const user = new Admin('Ada');
    expect(converted(type, user)).toBe(user);
    expect(Object.isFrozen(user)).toBe(false);
    for (const forged of [{ name: 'Ada' }, JSON.parse('{"__proto__":{},"constructor":{"name":"User"}}'), '1']) {
      expect(refusal(type, forged)).toEqual({ path: 'value', code: 'type', message: 'value must be of kind User' });
    }
  });

  it('is taken by reference in a list, and inside a nested class', () => {
    class Seat {
      @Attribute(User) user!: User;
    }
    const user = new User('Ada');
    expect(converted([User], [user])[0]).toBe(user);
    expect(converted([User], user)[0]).toBe(user);
    expect(converted(Seat, { user }).user).toBe(user);
  });

  it('cannot be forged even though it has class-validator rules', () => {
    class Account {
      @Min(0) balance = 0;
    }
    expect(refusal(Account, { balance: 1 }).code).toBe('type');
  });

  it('that has attributes is by reference only under Kind.of', () =>
    expect(refusal(Kind.exactly(Address), { city: 'Oslo' }).code).toBe('type'));
});

describe('any other kind or class', () => {
  it.each([
    ['Kind.Object', Kind.Object, { a: { b: 1 } }, []],
    ['Kind.Array', Kind.Array, [1, 'a'], 'a'],
    ['Kind.Map', Kind.Map, new Map([[1, 2]]), {}],
    ['Set', Set, new Set([1]), [1]],
    ['Kind.Function', Kind.Function, () => 1, 'f'],
    ['RegExp', RegExp, /a/, 'a'],
    ['Buffer', Buffer, Buffer.from('a'), { type: 'Buffer', data: [97] }],
    ['URL', URL, new URL('https://example.com'), 'https://example.com'],
    ['File', File, new File(['a'], 'a.txt'), 'a.txt'],
    ['a union', Kind.union(Kind.Integer, Kind.Boolean), false, '1'],
    ['a kind of your own', Kind.define('Even', (value) => value === 2), 2, '2'],
  ])('%s takes only what already is one', (_, type, good, bad) => {
    expect(converted(type, good)).toBe(good);
    expect(refusal(type, bad).code).toBe('type');
  });

  it.each(each('', 0, false, 'a', NaN))('Kind.Any takes %p', (value) => expect(converted(Kind.Any, value)).toBe(value));
});
