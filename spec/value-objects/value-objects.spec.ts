import { Expose, instanceToPlain, Transform } from 'class-transformer';
import { Validate, ValidateBy, ValidatorConstraint } from 'class-validator';
import { Attribute, Attributes, AttributesError, DefinitionError, Kind } from 'casework';
import { ada, Address, Person } from './person';
import { brief, converted, each, thrownBy } from '../attributes/support';

describe('from', () => {
  it('gives a converted instance, with defaults and without unknown keys', () => {
    const person = Person.from({ name: ' Ada ', born: '1815-12-10', admin: true });
    expect(person).toBeInstanceOf(Person);
    expect({ ...person }).toStrictEqual({ name: 'Ada', age: 18, born: new Date('1815-12-10') });
  });

  it('freezes it, and the value objects in it', () => {
    const person = Person.from({ name: 'Ada', address: { city: 'London' } });
    expect(() => Object.assign(person, { name: 'Eve' })).toThrow(/read only/);
    expect(() => Object.assign(person.address, { city: 'Oslo' })).toThrow(/read only/);
  });

  it("reads any object's getters, a form, and another value object", () => {
    class Row {
      get name() {
        return 'Ada';
      }
    }
    class Named extends Attributes {
      @Attribute(String) initial!: string;
    }
    expect(Person.from(new Row()).name).toBe('Ada');
    expect(Person.from(new URLSearchParams('name=Ada&age=3')).age).toBe(3);
    expect(Named.from(ada).initial).toBe('A');
    expect(Person.from(ada)).toEqual(ada);
  });

  it('throws an AttributesError with every fault', () => {
    const error = thrownBy(() => Person.from({ age: 'old', address: {} }));
    expect(error).toBeInstanceOf(AttributesError);
    expect(brief(error.errors)).toEqual(['name:required', 'age:type', 'address.city:required']);
    expect(error.message).toBe(
      'Person is not valid: name is required; age must be a whole number; address.city is required',
    );
  });

  it("does not change when the caller's Date does", () => {
    const born = new Date(0);
    const person = Person.from({ name: 'Ada', born });
    born.setTime(5);
    expect(person.born).toEqual(new Date(0));
  });

  it('says what to write when it is handed to map unbound', () =>
    expect(() => [{ name: 'Ada' }].map(Person.from)).toThrow(/\(source\) => TheClass\.from\(source\)/));

  it('keeps #private fields working', () => {
    class Cached extends Attributes {
      @Attribute(Number) size!: number;
      #reads = 0;
      read() {
        return ++this.#reads;
      }
    }
    expect(Cached.from({ size: 1 }).with({ size: 2 }).read()).toBe(1);
  });

  it('runs custom rules', () => {
    class Even extends Attributes {
      @Attribute(Number)
      @ValidateBy({ name: 'even', validator: { validate: (value) => value % 2 === 0 } })
      size!: number;
    }
    expect([1, 2].map((size) => brief(Even.errorsOf({ size })))).toEqual([['size:even'], []]);
  });

  @ValidatorConstraint({ name: 'free', async: true })
  class Free {
    validate() {
      return Promise.resolve(true);
    }
  }
  const free = (validate) => ValidateBy({ name: 'free', validator: { validate } });

  it.each([
    ['is declared async', Validate(Free), {}],
    ['is an async function', free(async () => true), { name: 'a' }],
    ['merely returns a promise', free(() => Promise.reject(new Error('down'))), { name: 'a' }],
  ])('never skips a rule that %s', (_, rule, given) => {
    class Slow extends Attributes {
      @Attribute(String, { optional: true }) @rule name?: string;
    }
    expect(() => Slow.from(given)).toThrow(DefinitionError);
    expect(() => Slow.errorsOf(given)).toThrow(/free of Slow\.name is async/);
  });

  it('serves as the type of an attribute', () => {
    expect(converted(Person, ada)).toBe(ada);
    expect(Object.isFrozen(converted([Person], [{ name: 'Eve' }])[0])).toBe(true);
  });
});

describe('errorsOf', () => {
  it('gives the errors that from would throw', () => {
    expect(Person.errorsOf({ name: 'Ada' })).toEqual([]);
    expect(Person.errorsOf({ name: 'A', age: -1 })).toEqual(thrownBy(() => Person.from({ name: 'A', age: -1 })).errors);
  });

  it.each(each('Ada', 1, []))('refuses %p as a whole', (given) =>
    expect(brief(Person.errorsOf(given))).toEqual([':type']),
  );
});

describe('with', () => {
  it('gives a new, converted, frozen instance, and keeps the rest, secrets too', () => {
    const older = ada.with({ age: '37' });
    expect({ ...older }).toEqual({ name: 'Ada', age: 37, pin: '1234' });
    expect([older.constructor, Object.isFrozen(older), ada.age]).toEqual([Person, true, 36]);
  });

  it('validates', () =>
    expect(brief(thrownBy(() => ada.with({ age: -1, name: null })).errors)).toEqual(['name:required', 'age:min']));

  it('takes null or undefined to drop a value, or to go back to its default', () =>
    expect({ ...ada.with({ pin: null, age: undefined }) }).toStrictEqual({ name: 'Ada', age: 18 }));

  it('transforms only what changes, and does not compute a default again', () => {
    let ids = 0;
    class Price extends Attributes {
      @Attribute(Number, { default: () => ++ids }) id!: number;
      @Attribute(Number) @Transform(({ value }) => value * 100) cents!: number;
      @Attribute(String, { default: 'EUR' }) @Expose({ name: 'currency_code' }) currency!: string;
    }
    const price = Price.from({ cents: 2, currency_code: 'NOK' });
    expect({ ...price.with({ currency: 'SEK' }) }).toEqual({ id: 1, cents: 200, currency: 'SEK' });
    expect({ ...price.with({ cents: 3 }) }).toEqual({ id: 1, cents: 300, currency: 'NOK' });
  });

  it('keeps a nested value object, or builds a new one', () => {
    const housed = ada.with({ address: { city: 'London' } });
    expect(housed.address).toBeInstanceOf(Address);
    expect(housed.with({ age: 1 }).address).toBe(housed.address);
  });

  it('shares no list with the instance that it came from', () => {
    const tagged = ada.with({ tags: ['a'] });
    expect(tagged.with({ age: 1 }).tags).not.toBe(tagged.tags);
  });
});

describe('attributes', () => {
  it('gives a plain object without the secrets', () =>
    expect(ada.attributes()).toStrictEqual({ name: 'Ada', age: 36 }));

  it('goes by field name, where instanceToPlain gives what from reads', () => {
    class Owner extends Attributes {
      @Attribute(String) @Expose({ name: 'user_id' }) userId!: string;
    }
    const owner = Owner.from({ user_id: 'a' });
    expect([owner.attributes(), instanceToPlain(owner)]).toEqual([{ userId: 'a' }, { user_id: 'a' }]);
  });

  it('slices it', () => {
    expect(ada.attributes({ only: ['age', 'born', 'pin'] })).toStrictEqual({ age: 36 });
    expect(ada.attributes({ without: ['age'] })).toStrictEqual({ name: 'Ada' });
    expect(ada.attributes({ only: [] })).toStrictEqual({});
  });

  it('adds getters and methods, but no secret', () => {
    expect(ada.attributes({ only: ['age'], with: ['initial', 'greeting', 'pin'] })).toEqual({
      age: 36,
      initial: 'A',
      greeting: 'Hello, Ada',
    });
    expect(() => ada.attributes({ with: ['missing' as never] })).toThrow('Person has no getter or method "missing".');
  });
});

describe('a subclass', () => {
  class Pupil extends Person {
    @Attribute(Kind.Integer, { default: 6 }) declare age: number;
    @Attribute(String, { default: 'none' }) school!: string;
  }

  it("lists its parent's names first, and a redefined one in its place", () => {
    expect(Pupil.attributeNames()).toEqual(['name', 'age', 'born', 'tags', 'address', 'pin', 'school']);
    expect(Person.attributeNames()).not.toContain('school');
  });

  it('keeps the options and rules of what it inherits', () => {
    expect(Pupil.from({ name: ' Eve ', pin: '1' }).attributes()).toEqual({ name: 'Eve', age: 6, school: 'none' });
    expect(brief(Pupil.errorsOf({ name: 'E' }))).toEqual(['name:minLength']);
  });

  it('replaces those of what it redefines, and leaves the parent alone', () => {
    expect(Pupil.from({ name: 'Eve' }).with({ age: -1 })).toBeInstanceOf(Pupil);
    expect(Person.from({ name: 'Eve' }).age).toBe(18);
    expect(brief(Person.errorsOf({ name: 'Eve', age: -1 }))).toEqual(['age:min']);
  });
});

describe('the names of the attributes', () => {
  class Login extends Attributes {
    @Attribute(String) @Expose({ name: 'user_name' }) name!: string;
    @Attribute(String, { secret: true }) password!: string;

    get initial() {
      return this.name[0];
    }
  }
  class Account extends Login {
    @Attribute(Number) seats!: number;
  }

  it('can be listed by whether they are secret', () => {
    expect(Account.attributeNames()).toEqual(['name', 'password', 'seats']);
    expect(Account.attributeNames({ secret: false })).toEqual(['name', 'seats']);
    expect(Account.attributeNames({ secret: true })).toEqual(['password']);
    expect(() => Account.attributeNames({ secrets: false } as never)).toThrow('there is no option "secrets"');
  });

  it('are the only names that hasAttribute vouches for, less the secrets', () => {
    const names = ['name', 'seats', 'password', 'user_name', 'initial', 'with', 'constructor', '__proto__', undefined];
    expect(names.filter((name) => Account.hasAttribute(name))).toEqual(['name', 'seats']);
    expect(Login.hasAttribute('seats')).toBe(false);
  });
});
