import { inspect } from 'node:util';
import { OmitType, PartialType } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsObject, IsOptional, IsString, Min } from 'class-validator';
import { Attribute, Attributes, explain, Kind } from 'casework';
import { giving, misfit, read } from './support';

class Author {
  @Attribute() readonly name!: string;
  @Attribute({ optional: true }) readonly bio?: string;
}
class Article {
  @Attribute(Kind.Integer) @Min(1) readonly id!: number;
  @Attribute() readonly at!: Date;
  @Attribute() readonly author!: Author;
  @Attribute([Author]) readonly readers!: Author[];
  @Attribute(String, { nullable: true }) readonly note!: string | null;
}
const at = new Date(0);
const ada = { name: 'Ada', hash: 'x' };
const article = { id: 1, at, author: ada, readers: [ada], note: null, draft: true };

describe('an output class', () => {
  it('keeps the declared keys, at every depth, as plain data', () => {
    const expected = { id: 1, at, author: { name: 'Ada' }, readers: [{ name: 'Ada' }], note: null };
    expect(read(Article, article)).toStrictEqual(expected);
    expect(read([Article], [article, article])).toStrictEqual([expected, expected]);
    expect(read(() => Author, ada)).toStrictEqual({ name: 'Ada' });
    expect(ada.hash).toBe('x');
  });

  it('may be a scalar, or a list of them', () => {
    expect([read([String], new Set(['a'])), read(Number, '7')]).toEqual([['a'], 7]);
    expect(misfit([String], [ada])).toBe('"0" must be a text, but is a plain object');
  });

  it('reads an entity and its getters, and touches nothing else', () => {
    class User {
      #name = 'Ada';
      get name() {
        return this.#name;
      }
      get posts(): never {
        throw new Error('a lazy relation was loaded');
      }
      toJSON() {
        return { hash: 'x' };
      }
    }
    expect(read([Author], new Set([new User()]))).toStrictEqual([{ name: 'Ada' }]);
  });

  it('converts what a database gives as text, and leaves texts alone', () => {
    const row = { ...article, id: '7', at: '1970-01-01T00:00:00Z', author: { name: '', bio: null }, note: ' ' };
    expect(read(Article, row)).toStrictEqual({
      id: 7,
      at,
      author: { name: '' },
      readers: [{ name: 'Ada' }],
      note: ' ',
    });
  });

  it.each([
    [undefined, 'it must be an object, but is undefined'],
    [[article], 'it must be an object, but is a list'],
    [{ ...article, id: undefined }, '"id" is required, but is undefined'],
    [{ ...article, id: 'hunter2' }, '"id" must be a whole number, but is a string'],
    [{ ...article, id: 0 }, '"id" breaks the rule min'],
    [{ ...article, at: new Date(NaN) }, expect.stringMatching(/^"at" .* but is an instance of Date$/)],
    [{ ...article, author: null }, '"author" is required, but is null'],
    [{ ...article, author: Promise.resolve(ada) }, '"author" must be an object, but is an instance of Promise'],
    [{ ...article, readers: ada }, '"readers" must be a list, but is a plain object'],
    [{ ...article, readers: 'Ada' }, '"readers" must be a list, but is a string'],
    [{ ...article, readers: [ada, null] }, '"readers.1" must be an object, but is null'],
    [{ ...article, readers: [ada, { name: ada }] }, '"readers.1.name" must be a text, but is a plain object'],
  ])('names the path of a misfit, and never the value (%#)', (value, expected) => {
    expect(misfit(Article, value)).toEqual(expected);
  });

  it("gives a getter's throw as the cause", () => {
    const cause = new Error('not loaded');
    const user = Object.defineProperty({}, 'name', {
      get: () => {
        throw cause;
      },
    });
    expect(() => read([Author], [user])).toThrow(
      expect.objectContaining({ name: 'OutputError', path: '0.name', cause }),
    );
  });

  it('applies defaults, trim, accept and choices', () => {
    class View {
      @Attribute({ trim: true, reject: (name) => name === 'root' }) readonly name!: string;
      @Attribute([String], { default: [] }) readonly tags!: string[];
      @Attribute() readonly count: number = 0;
      @Attribute(Kind.oneOf('draft', 'live'), { default: () => 'draft' }) readonly state!: 'draft' | 'live';
    }
    expect(read(View, { name: ' a ', count: null })).toEqual({ name: 'a', tags: [], count: 0, state: 'draft' });
    expect(misfit(View, { name: 'root' })).toBe('"name" is not allowed');
    expect(misfit(View, { name: 'a', state: 'gone' })).toContain('"state" must be one of: draft, live');
  });

  it('follows inheritance, mapped types and value objects', () => {
    class Money extends Attributes {
      @Attribute() readonly cents!: number;
    }
    class Priced extends PartialType(OmitType(Article, ['readers', 'author'])) {
      @Attribute() readonly price!: Money;
    }
    expect(read(Priced, { id: 1, author: ada, price: { cents: 5, x: 1 } })).toStrictEqual({
      id: 1,
      price: { cents: 5 },
    });
  });

  it('lets the caller read its own secret, and nothing write it out', () => {
    class Session {
      @Attribute() readonly id!: number;
      @Attribute({ secret: true }) readonly key!: string;
    }
    const value = read([Session], [{ id: 1, key: 'hunter2' }]);
    expect(value[0].key).toBe('hunter2');
    expect(JSON.stringify(value) + inspect(value)).toBe('[{"id":1}][ { id: 1 } ]');
  });

  it('does not take what every object inherits for a value', () => {
    class Odd {
      @Attribute(String, { optional: true }) readonly valueOf?: any;
    }
    expect(Object.keys(read(Odd, {}))).toEqual([]);
  });
});

describe('a class that contains itself', () => {
  class Tree {
    @Attribute([() => Tree]) readonly children!: Tree[];
  }
  const chain = (length: number, width: number) =>
    Array.from({ length }).reduce<object>((child) => ({ children: Array(width).fill(child), x: 1 }), { children: [] });

  it('reads shared references once', () => {
    let reads = 0;
    const leaf = Object.defineProperty({}, 'children', { get: () => (reads++, []) });
    read(
      Tree,
      Array.from({ length: 12 }).reduce((child) => ({ children: [child, child] }), leaf),
    );
    expect(reads).toBe(1);
    expect(read(Tree, chain(2, 1))).toEqual({ children: [{ children: [{ children: [] }] }] });
  });

  it('refuses a cycle, and a value too deep for the stack', () => {
    const tree = { children: [{ children: [] as object[] }] };
    tree.children[0]!.children.push(tree);
    expect(misfit(Tree, tree)).toBe('"children.0.children.0" contains itself, so it has no end');
    expect(() => read(Tree, chain(50_000, 1))).toThrow(expect.objectContaining({ name: 'OutputError' }));
  });
});

describe('a response DTO', () => {
  it('is read by its own decorators', () => {
    class Dto {
      @IsInt() id!: number;
      @Expose({ name: 'first_name' }) firstName!: string;
      @Expose() @Transform(({ obj }) => obj.team.name) team!: string;
      @Expose()
      @Transform(({ value }) => value * 100, { toClassOnly: true })
      @Transform(({ value }) => value / 100, { toPlainOnly: true })
      price!: number;
      @Expose() @Type(() => Author) friends!: Author[];
      @IsOptional() @IsString() nick?: string;
      @IsString() @Exclude() hash!: string;
      @IsString() @Exclude({ toPlainOnly: true }) salt!: string;
      @Expose({ groups: ['admin'] }) ip!: string;
      @Expose() get greeting(): string {
        return `Hello, ${this.firstName}`;
      }
    }
    const row = {
      id: 1,
      first_name: 'Ada',
      team: { name: 'A' },
      price: 250,
      friends: [ada],
      hash: 'h',
      salt: 's',
      ip: 'i',
    };
    expect(read(Dto, row)).toStrictEqual({
      id: 1,
      firstName: 'Ada',
      team: 'A',
      price: 2.5,
      friends: [{ name: 'Ada' }],
      greeting: 'Hello, Ada',
    });
    expect(misfit(Dto, { ...row, id: undefined })).toBe('"id" is required, but is undefined');
  });

  it('sends no object whose keys nobody declared', () => {
    class Dto {
      @Expose() list!: unknown[];
      @IsOptional() @IsObject() settings?: object;
    }
    expect(read(Dto, { list: ['a', [at]], settings: ada })).toEqual({ list: ['a', [at]], settings: ada });
    expect(misfit(Dto, { list: [ada] })).toContain('"list" holds a plain object, whose keys are not declared');
  });

  it('tells a record of items from one item', () => {
    class Dto {
      @Expose() @Type(() => Author) byId!: Record<string, Author>;
      @Expose() @Type(() => Author) one!: Author | null;
    }
    const expected = { byId: { 7: { name: 'Ada' } }, one: { name: 'Ada' } };
    expect(read(Dto, { byId: { 7: ada }, one: ada })).toEqual(expected);
  });

  it('picks a class by its discriminator', () => {
    class Cat {
      @Expose() lives!: number;
    }
    const subTypes = [
      { name: 'cat', value: Cat },
      { name: 'author', value: Author },
    ];
    class Dto {
      @Expose() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) all!: object[];
    }
    const all = [Object.assign(new Cat(), { lives: 9, x: 1 }), { ...ada, kind: 'author' }];
    expect(read(Dto, { all })).toStrictEqual({
      all: [
        { kind: 'cat', lives: 9 },
        { kind: 'author', name: 'Ada' },
      ],
    });
    expect(misfit(Dto, { all: [ada] })).toBe('"all.0" must have a kind of: cat, author');
  });
});

describe('what has no declared keys', () => {
  it('is handed on when it is free-form, or is a single value', () => {
    class Decimal {
      toJSON() {
        return '1.50';
      }
    }
    class View {
      @Attribute(Kind.Object) readonly meta!: Record<string, unknown>;
      @Attribute() readonly price!: Decimal;
      @Attribute(URL) readonly link!: URL;
      @Attribute(Buffer) readonly bytes!: Buffer;
    }
    const value = { meta: ada, price: new Decimal(), link: new URL('https://example.com'), bytes: Buffer.from('a') };
    expect(read(View, value)).toEqual(value);
  });

  it('is refused when it is an entity', () => {
    class User {}
    class Model {
      toJSON() {
        return ada;
      }
    }
    class Leaky {
      @Attribute() readonly user!: User;
    }
    class AlsoLeaky {
      @Attribute() readonly user!: Model;
    }
    expect(() => explain(giving(Leaky))).toThrow('Leaky.user: User declares no keys');
    expect(() => explain(giving([User]))).toThrow('Show.result: User declares no keys');
    expect(misfit(AlsoLeaky, { user: new Model() })).toContain('"user" is an instance of Model, whose keys are not');
  });

  it.each([[undefined], [null], [{}], [[]], [[Author, Author]], [[[Author]]], [() => undefined]])(
    'is no output: %p',
    (output) => {
      expect(() => explain(giving(output))).toThrow(/^Show.result: the output is .* Pass a class/);
    },
  );
});
