import { all, Attribute, Attributes, executeSync, failure, Input, Outcome, Output, Step, UseCase } from 'casework';
import { toHttp } from 'casework/http';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import { Length } from 'class-validator';
import fc from 'fast-check';

class Source {}

function sent(value: unknown, secretNames: string[] = []) {
  const outcome = Outcome.from({ status: 'success', type: 'ok', value, useCase: Source, member: 'step', secretNames });
  return JSON.parse(toHttp(outcome).body!);
}

class Decimal {
  readonly digits = [19, 99];
  toJSON() {
    return this.digits.join('.');
  }
}

class User {
  name = 'Ada';
  @Exclude() hash = 'scrypt$1';
}

describe('the body of a success', () => {
  it('is what JSON.stringify gives for any JSON', () => {
    const holds = (value: unknown) => expect(JSON.stringify(sent(value))).toBe(JSON.stringify(value));
    fc.assert(fc.property(fc.jsonValue(), holds), { seed: 5, numRuns: 300 });
    holds(JSON.parse('{"constructor":"x","toJSON":1,"then":2,"__proto__":{"a":1}}'));
  });

  it("follows class-transformer's decorators", () => {
    @Exclude()
    class Card {
      readonly #number = '4242424242424242';
      @Expose({ name: 'card_holder' }) holder = new User();
      @Expose() @Transform(({ value }) => value.digits[0]) limit = new Decimal();
      @Expose() @Type(() => User) owners = [{ name: 'Bo', hash: 'x' }];
      @Expose({ groups: ['admin'] }) risk = 3;
      pin = 1234;
      @Expose() get last4() {
        return this.#number.slice(-4);
      }
    }
    const expected = { card_holder: { name: 'Ada' }, limit: 19, owners: [{ name: 'Bo' }], last4: '4242' };
    expect(instanceToPlain(new Card())).toEqual(expected);
    expect(sent(new Card())).toEqual(expected);
  });

  it('lets a value with its own toJSON write itself, at any depth', () => {
    class Line {
      price = new Decimal();
      link = new URL('https://example.com/a');
      days = [new Date(0), new Date(NaN)];
    }
    expect(sent(new Decimal())).toBe('19.99');
    expect(sent({ lines: [new Line()] })).toEqual({
      lines: [{ price: '19.99', link: 'https://example.com/a', days: ['1970-01-01T00:00:00.000Z', null] }],
    });
  });

  it('leaves out what either toJSON or @Exclude leaves out', () => {
    class Account extends User {
      token = 'abc';
      friend = new User();
      toJSON() {
        const { token, ...rest } = this;
        return { ...rest, kind: 'account' };
      }
    }
    expect(sent(new Account())).toEqual({ name: 'Ada', friend: { name: 'Ada' }, kind: 'account' });
  });

  it('writes a BigInt as text, a Map as an object and a Set as a list', () => {
    expect(sent(10n ** 20n)).toBe('100000000000000000000');
    expect(sent(new Map([[1, new Set([2n])]]))).toEqual({ 1: ['2'] });
  });

  it('holds @Exclude inside a Map, and for a subclass of what @Type names', () => {
    class Admin extends User {
      @Exclude() recoveryCode = 'r';
    }
    class Team {
      byName = new Map([['ada', new User()]]);
      @Type(() => User) lead = new Admin();
    }
    expect(sent(new Team())).toEqual({ byName: { ada: { name: 'Ada' } }, lead: { name: 'Ada' } });
  });

  it('holds an instance to the class that @Type names, too', () => {
    @Exclude()
    class Author {
      @Expose() name!: string;
    }
    class Editor extends Author {
      override name = 'Bo';
      @Expose() desk = 'news';
      salary = 1;
    }
    class Post {
      @Type(() => Author) author = Object.assign(new User(), { email: 'ada@example.com' });
      @Type(() => Author) editor = new Editor();
    }
    expect(sent(new Post())).toEqual({ author: { name: 'Ada' }, editor: { name: 'Bo', desk: 'news' } });
  });

  it('gives an outgoing transform the last word over @Type', () => {
    class Stay {
      @Type(() => Date) @Transform(({ value }) => value.toJSON().slice(0, 10), { toPlainOnly: true }) day = new Date(0);
      @Type(() => Number) @Transform(({ value }) => value.toFixed(2), { toPlainOnly: true }) price = 1.5;
      @Type(() => Date) at = '2024-03-01';
      @Type(() => Number) nights = '2';
    }
    expect(sent(new Stay())).toEqual({ day: '1970-01-01', price: '1.50', at: '2024-03-01T00:00:00.000Z', nights: 2 });
  });

  it("writes a discriminator's tag, and leaves the value as it was", () => {
    class Cat extends User {}
    const discriminator = { property: 'is', subTypes: [{ name: 'cat', value: Cat }] };
    class Home {
      @Type(() => User, { discriminator }) pet = Object.freeze(new Cat());
      @Type(() => User, { discriminator }) pets = [new Cat(), new User(), null];
    }
    const cat = { name: 'Ada', is: 'cat' };
    expect(sent(new Home())).toEqual({ pet: cat, pets: [cat, { name: 'Ada' }, null] });
  });

  it('writes instances of one class whose keys differ', () => {
    const users = Array.from({ length: 40 }, (_, index) =>
      Object.assign(new User(), { [index % 2 ? `k${index}` : `"${index}`]: index }),
    );
    expect(sent(users)).toEqual(instanceToPlain(users));
  });

  it('calls a method only if it is exposed', () => {
    class Row {
      remove = () => expect('this').toBe('never called');
      @Expose() label() {
        return 'row';
      }
    }
    expect(sent(new Row())).toEqual({ label: 'row' });
  });

  it('writes any date as JSON does', () => {
    const holds = (date: Date) => expect(sent([date])).toEqual([date.toJSON()]);
    fc.assert(fc.property(fc.oneof(fc.date(), fc.date({ min: new Date(0), max: new Date(3e14) })), holds), { seed: 5 });
  });

  it('refuses a value that grows without measure when its shared objects are written out', () => {
    let pair: object = {};
    for (let level = 0; level < 40; level++) pair = { left: pair, right: pair };
    expect(() => sent(pair)).toThrow(/shares its objects.*Send ids/);
    expect(sent(new Array(600_000).fill({}))).toHaveLength(600_000);
  });

  it('leaves out errors and promises', () => {
    const error = Object.assign(new Error('no such table'), { query: 'select', toJSON: () => ({ stack: 'at x' }) });
    expect(sent({ error, later: Promise.resolve(1), attempts: [error] })).toEqual({ attempts: [null] });
  });

  it('writes an object that it meets twice, and refuses one that contains itself', () => {
    const user = new User();
    expect(sent([user, user])).toEqual([{ name: 'Ada' }, { name: 'Ada' }]);
    expect(() => sent(Object.assign(user, { self: [user] }))).toThrow(/contains itself.*@Exclude/);
  });
});

it('refuses to write anything when a bundle holds two copies of class-transformer', () => {
  jest.isolateModules(() => {
    const { Outcome } = require('casework');
    // The decorators of the first copy record into a storage that the second never sees.
    jest.doMock('class-transformer', () => ({ ...jest.requireActual('class-transformer'), Exclude }));
    const outcome = Outcome.from({ status: 'success', type: 'ok', value: new User(), useCase: Source, member: 'step' });
    expect(() => require('casework/http').toHttp(outcome)).toThrow('two copies of class-transformer');
    jest.dontMock('class-transformer');
  });
});

describe('secrets', () => {
  it('are left out by name, wherever they stand', () => {
    class Row {
      @Expose({ name: 'pw' }) password = 's';
      @Expose({ name: 'password' }) renamed = 's';
    }
    const value = {
      password: 's',
      list: [{ password: 's', id: 1 }],
      map: new Map([['password', 's']]),
      row: new Row(),
      own: { toJSON: () => ({ password: 's' }) },
    };
    expect(sent(value, ['password'])).toEqual({ list: [{ id: 1 }], map: {}, row: {}, own: {} });
  });

  it('are left out of a value object that another call made', () => {
    class Login extends Attributes {
      @Attribute(String) @Expose({ name: 'user_name' }) readonly name!: string;
      @Attribute(String, { secret: true }) readonly password!: string;
    }
    expect(sent(Login.from({ user_name: 'Ada', password: 's' }))).toEqual({ user_name: 'Ada' });
  });

  it("are left out of a DTO that another call's @Input marked", () => {
    class LoginDto {
      @Length(1, 8) name!: string;
      @Length(1, 8) password!: string;
    }
    @UseCase()
    class Keep {
      @Input(LoginDto, { secret: ['password'] }) readonly input!: LoginDto;
      @Step() keep() {
        return this.input;
      }
    }
    expect(sent([executeSync(Keep, { name: 'Ada', password: 's' }).unwrap()])).toEqual([{ name: 'Ada' }]);
  });

  it('are sent under a key that @Output declares, unless it marks that key', () => {
    class Session {
      @Attribute(String) readonly token!: string;
      @Attribute(String, { secret: true }) readonly key!: string;
      @Attribute(Date, { optional: true }) readonly until?: Date;
    }
    @UseCase()
    class Renew {
      @Attribute(String, { secret: true }) readonly token!: string;
      @Output(Session) readonly result!: Session;
      @Step() renew() {
        return { token: 'new', key: 'k', until: new Date(0), row: 7 };
      }
    }
    expect(toHttp(executeSync(Renew, { token: 'old' })).body).toBe(
      '{"token":"new","until":"1970-01-01T00:00:00.000Z"}',
    );
  });

  @UseCase()
  class Confirm {
    @Attribute(String, { secret: true }) @Length(6, 6) readonly code!: string;
    @Step() confirm() {
      return failure('expired', { code: this.code, minutes: 5 });
    }
  }

  it('are left out of exposed data, and take no key from the problem itself', () => {
    const answer = (code: string) =>
      JSON.parse(toHttp(executeSync(Confirm, { code }), { expired: { expose: true } }).body!);
    expect(answer('123456')).toEqual(expect.objectContaining({ code: 'expired', data: { minutes: 5 } }));
    expect(answer('1').errors).toMatchObject([{ path: 'code', code: 'isLength' }]);
  });

  it("are left out of the outcomes of all, as is every failure's data", () => {
    @UseCase()
    class Echo {
      @Attribute(String, { secret: true }) readonly code!: string;
      @Step() echo() {
        return { code: this.code, user: new User() };
      }
    }
    @UseCase({ safe: true })
    class Crash {
      @Step() crash() {
        throw new Error('no such table');
      }
    }
    @UseCase()
    class Named {
      @Attribute(String) readonly name!: string;
      @Step() run() {}
    }
    const outcome = executeSync(all([Echo, Confirm, Crash, Named]), { code: '123456' } as never);
    expect(JSON.parse(toHttp(outcome).body!)).toEqual([
      { status: 'success', type: 'ok', value: { user: { name: 'Ada' } } },
      { status: 'failure', type: 'expired' },
      { status: 'failure', type: 'exception' },
      {
        status: 'failure',
        type: 'validationFailed',
        value: { errors: [expect.objectContaining({ code: 'required' })] },
      },
    ]);
  });
});
