import { parse } from 'node:querystring';
import { runInNewContext } from 'node:vm';
import { Attribute, executeSync, Kind, Step, UseCase } from 'casework';
import { accepted, each, Echo, faults, run, withAttribute } from '../../attributes/support';

class Filter {
  @Attribute(String, { optional: true }) text?: string;
}

@UseCase()
class Search extends Echo {
  @Attribute(Kind.Integer, { default: 1 }) page!: number;
  @Attribute([Kind.Integer], { optional: true }) ids?: number[];
  @Attribute([Filter], { optional: true }) filters?: Filter[];
}

@UseCase({ unknownKeys: 'reject' })
class StrictSearch extends Search {}

function formOf(entries) {
  const form = new FormData();
  for (const [key, value] of entries) form.append(key, value);
  return form;
}

describe('the input as a whole', () => {
  it.each(each(undefined, null, {}))('%p is an empty input', (given) => {
    expect(accepted(Search, given)).toEqual({ page: 1 });
    expect(faults(withAttribute(String), given)).toEqual(['value:required']);
  });

  it.each(
    each('text', '', '{"page":2}', 0, 42, true, [], [{ page: 2 }], () => 1, new Date(0), Buffer.from('{}'), new Set()),
  )('%p is one error at the root', (given) =>
    expect(run(Search, given).errors).toEqual([{ path: '', code: 'type', message: 'the input must be an object' }]),
  );

  it('says so when it is a promise that nobody awaited', () =>
    expect(run(Search, Promise.resolve({})).errors[0].message).toMatch(/await/));

  class Row {
    #page = '2';
    get page() {
      return this.#page;
    }
  }
  class WideRow extends Row {
    ids = ['1', '2'];
  }
  const query = 'page=2&ids=1&ids=2';

  it.each([
    ['URLSearchParams', new URLSearchParams(query)],
    ['URLSearchParams with brackets', new URLSearchParams('page=2&ids[]=1&ids[]=2')],
    ['FormData', formOf(new URLSearchParams(query))],
    ['a Map', new Map(Object.entries({ page: '2', ids: ['1', '2'] }))],
    ['an object with no prototype', parse(query)],
    ['an object of another realm', runInNewContext('({ page: "2", ids: ["1", "2"] })')],
    ['an instance with getters', new WideRow()],
    ['a frozen object', Object.freeze({ page: '2', ids: Object.freeze(['1', '2']) })],
  ])('is read from %s', (_, given) => {
    expect(accepted(Search, given)).toEqual({ page: 2, ids: [1, 2] });
    expect(accepted(StrictSearch, given)).toEqual({ page: 2, ids: [1, 2] });
  });

  it('refuses a repeated key where one value is wanted', () => {
    expect(faults(Search, new URLSearchParams('page=1&page=2'))).toEqual(['page:type']);
    expect(faults(Search, formOf(new URLSearchParams('page=1&page=2')))).toEqual(['page:type']);
  });

  it('takes an uploaded file, and counts an untouched file input as left out', () => {
    const Upload = withAttribute(File);
    expect(accepted(Upload, formOf([['value', new File([], 'empty.txt')]])).value.name).toBe('empty.txt');
    expect(faults(Upload, formOf([['value', new File([], '')]]))).toEqual(['value:required']);
  });

  it('turns a getter that throws into an error of its attribute', () => {
    const given = {
      get page() {
        throw new Error('closed');
      },
    };
    expect(run(Search, given).errors).toEqual([{ path: 'page', code: 'type', message: 'page could not be read' }]);
  });

  it('reaches the first step frozen, and the use case as its fields', () => {
    @UseCase()
    class Both {
      @Attribute(Number) size!: number;
      @Attribute(String, { optional: true }) note?: string;
      @Step() look(input) {
        return [Object.isFrozen(input), Object.keys(input), this.size, this.note];
      }
    }
    expect(executeSync(Both, { size: '2' }).value).toEqual([true, ['size'], 2, undefined]);
  });

  it('is passed on untouched when no attribute is declared', () => {
    @UseCase()
    class Untouched extends Echo {}
    const given = { any: 'thing' };
    expect(accepted(Untouched, given)).toBe(given);
    expect(Object.isFrozen(given)).toBe(false);
  });
});

describe('unknown keys', () => {
  const odd = '"role":"admin","__proto__":{"page":9,"polluted":1},"constructor":{"prototype":{"polluted":1}},"echo":1';
  const sent = () => JSON.parse(`{${odd},"filters":[{"text":"a",${odd}}]}`);

  it('are dropped at every depth, and change no prototype', () => {
    const input = accepted(Search, sent());
    expect(JSON.stringify(input)).toBe('{"page":1,"filters":[{"text":"a"}]}');
    expect(Object.getPrototypeOf(input)).toBe(Object.prototype);
    expect(Object.getPrototypeOf(input.filters[0])).toBe(Filter.prototype);
    expect([{}, Filter.prototype, Search.prototype].some((object) => 'polluted' in object)).toBe(false);
  });

  it('are errors at every depth under reject', () => {
    const keys = ['role', '__proto__', 'constructor', 'echo'];
    expect(faults(StrictSearch, sent())).toEqual([
      ...keys.map((key) => `filters.0.${key}:unknown`),
      ...keys.map((key) => `${key}:unknown`),
    ]);
    expect(run(StrictSearch, { role: 1 }).errors[0].message).toBe('role is not a known key');
  });

  it('in a form or a Map are treated the same', () => {
    for (const given of [new URLSearchParams('__proto__=a&__proto__=b'), new Map([['__proto__', { page: 9 }]])]) {
      expect(accepted(Search, given)).toEqual({ page: 1 });
      expect(faults(StrictSearch, given)).toEqual(['__proto__:unknown']);
    }
  });

  it('are not even read, however many there are', () => {
    let looks = 0;
    const keys = Object.fromEntries(Array.from({ length: 50_000 }, (_, index) => [`key${index}`, index]));
    const given = new Proxy(keys, { get: (target, key: string) => (looks++, target[key]) });
    expect(accepted(Search, given)).toEqual({ page: 1 });
    expect(looks).toBeLessThan(20);
    expect(run(StrictSearch, given).errors).toHaveLength(101);
    expect(looks).toBeLessThan(300);
  });
});

describe.each(['toString', 'valueOf', 'hasOwnProperty', 'isPrototypeOf'])('an attribute named %s', (name) => {
  const named = (options) => {
    @UseCase()
    class Named extends Echo {}
    Attribute(String, options)(Named.prototype, name as never);
    return Named;
  };

  it('is left out when it is not given', () => {
    expect(Object.keys(accepted(named({ optional: true }), {}))).toEqual([]);
    expect(faults(named({}), {})).toEqual([`${name}:required`]);
    expect(accepted(named({ default: 'a' }), new URLSearchParams())[name]).toBe('a');
  });

  it('is taken when it is', () => expect(accepted(named({}), { [name]: 'a' })[name]).toBe('a'));
});
