import { IsEmail, IsNotEmpty, Length, Min } from 'class-validator';
import { Attribute, DefinitionError, Engine, executeSync, Kind, UseCase } from 'casework';
import { accepted, converted, each, Echo, faults, refusal, run, thrownBy, withAttribute } from './support';

describe('optional', () => {
  const Optional = withAttribute(String, { optional: true }, IsEmail());

  it.each(each({}, { value: undefined }, { value: null }))('leaves no key and skips the rules for %p', (given) =>
    expect(Object.keys(accepted(Optional, given))).toEqual([]),
  );

  it('holds a given value to its rules, an empty text too', () => {
    expect(faults(Optional, { value: 'x' })).toEqual(['value:isEmail']);
    expect(faults(Optional, { value: '' })).toEqual(['value:isEmail']);
  });

  it('is not the default', () => expect(faults(withAttribute(String, {}, IsEmail()), {})).toEqual(['value:required']));
});

describe('nullable', () => {
  it('keeps null and skips the rules', () =>
    expect(accepted(withAttribute(Number, { nullable: true }, Min(1)), { value: null })).toEqual({ value: null }));

  it('is still required', () => expect(refusal(Number, undefined, { nullable: true }).code).toBe('required'));

  it('tells "clear it" from "leave it" when also optional', () => {
    const Patch = withAttribute(Date, { nullable: true, optional: true });
    expect([{}, { value: null }, { value: '' }].map((given) => ({ ...accepted(Patch, given) }))).toStrictEqual([
      {},
      { value: null },
      { value: null },
    ]);
  });

  it('wins over a default', () => {
    expect(converted(Number, null, { nullable: true, default: 5 })).toBeNull();
    expect(converted(Number, undefined, { nullable: true, default: null })).toBeNull();
  });

  it('keeps an empty text, unless it is trimmed', () => {
    expect(converted(String, '', { nullable: true })).toBe('');
    expect(converted(String, ' ', { nullable: true, trim: true })).toBeNull();
  });
});

describe('default', () => {
  it.each(each(undefined, null, ''))('stands in for %p', (value) =>
    expect(converted(Number, value, { default: 5 })).toBe(5),
  );

  it('never stands in for a falsy or a wrong value', () => {
    expect(converted(Number, 0, { default: 5 })).toBe(0);
    expect(converted(Boolean, 'false', { default: true })).toBe(false);
    expect(converted(String, '', { default: 'a' })).toBe('');
    expect(refusal(Number, 'x', { default: 5 }).code).toBe('type');
  });

  it('may be falsy', () => {
    expect(converted(Number, undefined, { default: 0 })).toBe(0);
    expect(converted(Boolean, undefined, { default: false })).toBe(false);
    expect(converted(String, undefined, { default: '' })).toBe('');
  });

  it('as a function gets the raw input, once per use, and only when needed', () => {
    const seen = [];
    const Slug = withAttribute(String, { default: (raw) => `${raw.title}-${seen.push(raw)}` });
    expect(accepted(Slug, { value: 'own' }).value).toBe('own');
    expect(accepted(Slug, { title: 'a' }).value).toBe('a-1');
    expect(accepted(Slug, { title: 'b' }).value).toBe('b-2');
    expect(seen).toEqual([{ title: 'a' }, { title: 'b' }]);
  });

  it('is held to the type and the rules', () => {
    expect(refusal(Number, undefined, { default: () => 'x' }).code).toBe('type');
    expect(faults(withAttribute(Number, { default: 0 }, Min(1)), {})).toEqual(['value:min']);
  });

  it('may be a field initialiser', () => {
    @UseCase()
    class Page extends Echo {
      @Attribute(Kind.Integer) size = 20;
    }
    expect([{}, { size: null }, { size: '' }, { size: '0' }].map((given) => accepted(Page, given).size)).toEqual([
      20, 20, 20, 0,
    ]);
    expect(faults(Page, { size: 'x' })).toEqual(['size:type']);
  });

  it('is not shared between calls, at any depth', () => {
    const shared = { list: [1] };
    @UseCase()
    class Defaults extends Echo {
      @Attribute([String], { default: ['a'] }) tags!: string[];
      @Attribute(Kind.Object, { default: { list: [1] } }) settings!: Record<string, unknown>;
      @Attribute(Kind.Object) initialised: Record<string, unknown> = shared;
      @Attribute(Date, { default: new Date(0) }) since!: Date;
    }
    const first = accepted(Defaults, {});
    first.tags.push('b');
    first.settings.list.push(2);
    first.initialised.list.push(2);
    first.since.setTime(9);
    expect(accepted(Defaults, {})).toEqual({
      tags: ['a'],
      settings: { list: [1] },
      initialised: { list: [1] },
      since: new Date(0),
    });
  });

  it("of {} brings in a nested class's own defaults", () => {
    class Paging {
      @Attribute(Kind.Integer, { default: 1 }) page!: number;
    }
    expect(converted(Paging, undefined, { default: {} })).toEqual({ page: 1 });
  });

  it('that throws propagates, or ends a safe use case', () => {
    const error = new Error('no clock');
    const Unsafe = withAttribute(Date, {
      default: () => {
        throw error;
      },
    });
    @UseCase({ safe: true })
    class Safe extends Unsafe {}
    expect(thrownBy(() => run(Unsafe, {}))).toBe(error);
    expect(executeSync(Safe, {})).toMatchObject({ type: 'exception', value: { exception: error } });
  });
});

describe('trim', () => {
  it('strips any white space, before the rules', () => {
    expect(converted(String, '\ufeff\u00a0 a b\t\r\n', { trim: true })).toBe('a b');
    expect(faults(withAttribute(String, { trim: true }, Length(2, 5)), { value: ' a ' })).toEqual(['value:isLength']);
  });

  it('makes an empty text count as left out', () => {
    expect(refusal(String, '  ', { trim: true }).code).toBe('required');
    expect(converted(String, '', { trim: true, default: 'a' })).toBe('a');
    expect(accepted(withAttribute(String, { trim: true, optional: true }, IsNotEmpty()), { value: ' ' })).toEqual({});
  });
});

describe('freeze', () => {
  it('is off unless asked for', () => expect(Object.isFrozen(converted([Number], [1]))).toBe(false));

  it('true freezes the value itself', () => {
    const value = { a: 1 };
    expect(converted(Kind.Object, value, { freeze: true })).toBe(value);
    expect(Object.isFrozen(value)).toBe(true);
    expect(Object.isFrozen(converted([Number], ['1'], { freeze: true }))).toBe(true);
  });

  it("'copy' freezes a shallow copy, of the same class", () => {
    class Point {
      inner = {};
    }
    const value = new Point();
    const copy = converted(Point, value, { freeze: 'copy' });
    expect(copy).toBeInstanceOf(Point);
    expect(copy.inner).toBe(value.inner);
    expect([copy, value, value.inner].map(Object.isFrozen)).toEqual([true, false, false]);
  });

  it.each([true, 'copy'])('%p copes with dates and binary data', (freeze) => {
    expect(converted(Date, new Date(5), { freeze }).getTime()).toBe(5);
    expect(converted(Buffer, Buffer.from('ab'), { freeze }).toString()).toBe('ab');
  });

  it.each([true, 'copy'])('%p makes the changing methods of a built-in throw, and leaves the others', (freeze) => {
    const changes: [() => unknown, (value) => unknown][] = [
      [() => new Set([1]), (set) => set.add(2)],
      [() => Object.freeze(new Set([1])), (set) => set.clear()],
      [() => new Map([[1, 2]]), (map) => map.delete(1)],
      [() => new Date(5), (date) => date.setUTCFullYear(2000)],
      [() => new URL('https://example.com/a?b=1'), (url) => (url.pathname = '/b')],
      [() => new URL('https://example.com/a?b=1'), (url) => url.searchParams.set('b', '2')],
      [() => new URLSearchParams('b=1'), (query) => query.append('c', '2')],
    ];
    const shown = (value) => (Symbol.iterator in value ? [...value] : JSON.stringify(value));
    for (const [make, change] of changes) {
      const once = converted(Kind.Any, make(), { freeze });
      for (const value of [once, converted(Kind.Any, once, { freeze })]) {
        expect(() => change(value)).toThrow('One.value cannot be changed');
        expect(shown(value)).toEqual(shown(make()));
      }
    }
  });

  it.each([true, 'copy'])('%p leaves a pattern, an error and a file working', async (freeze) => {
    expect('aba'.replace(converted(RegExp, /a/g, { freeze }), 'x')).toBe('xbx');
    expect(converted(RegExp, /A/i, { freeze }).test('a')).toBe(true);
    expect(converted(Error, new RangeError('far'), { freeze }).message).toBe('far');
    expect(await converted(File, new File(['ab'], 'a.txt'), { freeze }).text()).toBe('ab');
  });

  it("'copy' leaves the caller's own built-in free to change", () => {
    class Tags extends Set<string> {
      colour = '#fff';
    }
    const [tags, url] = [new Tags(['a']), new URL('https://example.com/a')];
    const copies = [tags, url].map((value) => converted(Kind.Any, value, { freeze: 'copy' }));
    tags.add('b');
    url.pathname = '/b';
    expect(copies[0]).toBeInstanceOf(Tags);
    expect([[...copies[0]], copies[0].colour, copies[1].href]).toEqual([['a'], '#fff', 'https://example.com/a']);
  });

  it("'copy' refuses what has private fields, since its copy would not work", () => {
    class Money {
      #cents = 1;
      get cents() {
        return this.#cents;
      }
    }
    class Euros extends Money {}
    for (const value of [new Money(), new Euros(), new WeakMap()]) {
      expect(refusal(Kind.Any, value, { freeze: 'copy' }).message).toContain('value has private fields');
    }
    expect(() => converted(Euros, new Euros(), { freeze: 'copy' })).toThrow('One.value: Euros has private fields');
    expect(converted(URL, new URL('https://example.com'), { freeze: 'copy' }).host).toBe('example.com');
    expect(converted(Money, new Money(), { freeze: true }).cents).toBe(1);
  });
});

describe('accept and reject', () => {
  const isEven = (value) => value % 2 === 0;

  it('see the converted value', () => {
    expect(converted(Number, '2', { accept: (value) => value === 2 })).toBe(2);
    expect(refusal(Number, '3', { accept: isEven })).toEqual({
      path: 'value',
      code: 'rejected',
      message: 'value is not allowed',
    });
    expect(converted(Number, '3', { reject: isEven })).toBe(3);
    expect(refusal(Number, '2', { reject: isEven }).code).toBe('rejected');
  });

  it('take a Kind', () => {
    expect(refusal(Number, '1.5', { accept: Kind.Integer }).message).toBe('value must be of kind Integer');
    expect(refusal(String, 'root', { reject: Kind.oneOf('root', 'admin') }).code).toBe('rejected');
    expect(converted(Kind.Any, [], { accept: Kind.respondingTo('push'), reject: Kind.String })).toEqual([]);
  });

  it('take a message, or a function of the name', () => {
    expect(refusal(Number, 3, { accept: isEven, message: 'pairs only' }).message).toBe('pairs only');
    expect(refusal(Number, 2, { reject: isEven, message: (name) => `${name} is even` }).message).toBe('value is even');
  });

  it('never see a missing, null or wrong value', () => {
    const seen = [];
    const Checked = withAttribute(Number, { optional: true, nullable: true, accept: (value) => seen.push(value) });
    expect([{}, { value: null }, { value: 'x' }].map((given) => faults(Checked, given))).toEqual([
      [],
      [],
      ['value:type'],
    ]);
    expect(seen).toEqual([]);
  });
});

describe('validate: false', () => {
  it('skips the rules, at any depth, and still enforces types', () => {
    class Line {
      @Attribute(Number) @Min(1) size!: number;
    }
    @UseCase({ validate: false })
    class Lax extends withAttribute(Line) {}
    expect(accepted(Lax, { value: { size: '0' } })).toEqual({ value: { size: 0 } });
    expect(faults(Lax, { value: { size: 'x' } })).toEqual(['value.size:type']);
    expect(faults(Lax, {})).toEqual(['value:required']);
  });
});

describe('a misused option', () => {
  it.each([
    [{ optinal: true }, /One\.value.*optinal/],
    [{ accept: 'yes' }, /One\.value.*predicate or a Kind/],
    [{ accept: class Thing {} }, /Kind\.of/],
    [{ accept: Date }, /Kind\.of/],
    [{ accept: async () => false }, /"accept" returned a promise/],
    [{ default: async () => 1, reject: () => false }, /"default" returned a promise/],
  ])('%p is a DefinitionError that says the fix', (options, message) => {
    const given = 'default' in options ? {} : { value: 1 };
    const error = thrownBy(() => new Engine().executeSync(withAttribute(Number, options), given));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toMatch(message);
  });
});
