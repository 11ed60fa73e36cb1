import { ArrayUnique, Min, ValidateBy } from 'class-validator';
import { z } from 'zod';
import { Attribute, Attributes, DefinitionError, Engine, Kind } from 'casework';
import { accepted, brief, faults, run, taking, withAttribute } from '../../attributes/support';

class Link extends Attributes {
  @Attribute(() => Link, { optional: true }) next?: Link;
}
const Chain = taking(Link);
const Numbers = withAttribute([Number]);

function chainOf(length) {
  let link = {};
  for (let depth = 1; depth < length; depth++) link = { next: link };
  return link;
}

describe('limits.depth', () => {
  it('is 64 objects', () => {
    expect(faults(Chain, chainOf(64))).toEqual([]);
    expect(run(Chain, chainOf(65)).errors).toEqual([
      { path: '', code: 'limit', message: 'the input is nested more than 64 deep' },
    ]);
  });

  const Schema = z.object({ next: z.lazy(() => Schema).optional() });

  it.each([
    ['nested classes', Chain, (value) => value],
    ['free-form data', withAttribute(Kind.Object), (value) => ({ value })],
    ['a secret', withAttribute(Kind.Any, { secret: true }), (value) => ({ value })],
    ['a recursive schema', taking(Schema), (value) => value],
  ])('keeps %s from overflowing the stack', (_, useCase, wrap) =>
    expect(faults(useCase, wrap(chainOf(100_000)))).toEqual([':limit']),
  );

  it('counts lists in free-form data', () => {
    const value = JSON.parse(`${'['.repeat(2000)}${']'.repeat(2000)}`);
    expect(faults(withAttribute(Kind.Any), { value })).toEqual([':limit']);
  });

  it('ends an object that contains itself', () => {
    const loop: any = {};
    loop.next = loop;
    expect(faults(Chain, loop)).toEqual([':limit']);
  });

  it('can be set, and even Infinity overflows nothing', () => {
    expect(faults(Chain, chainOf(3), new Engine({ limits: { depth: 2 } }))).toEqual([':limit']);
    expect(faults(Chain, chainOf(500), new Engine({ limits: { depth: 500 } }))).toEqual([]);
    expect(faults(Chain, chainOf(100_000), new Engine({ limits: { depth: Infinity } }))).toEqual([':limit']);
  });

  it('holds for value objects', () => expect(brief(Link.errorsOf(chainOf(100_000)))).toEqual([':limit']));
});

describe('limits.values', () => {
  const ten = new Engine({ limits: { values: 10 } });

  it('refuses a list that is too long without looking at an item', () => {
    let looks = 0;
    const value = Object.defineProperty(new Array(1_000_001), 0, { get: () => ++looks });
    expect(run(Numbers, { value }).errors).toEqual([
      { path: '', code: 'limit', message: 'the input holds more than 1000000 values' },
    ]);
    expect(looks).toBe(0);
  });

  it('counts each attribute and each item', () => {
    expect(faults(Numbers, { value: Array(9).fill(1) }, ten)).toEqual([]);
    expect(faults(Numbers, { value: Array(10).fill(1) }, ten)).toEqual([':limit']);
  });

  it('counts across lists, and is then the only error', () =>
    expect(faults(withAttribute([[Number]]), { value: Array(3).fill(['x', 2, 3]) }, ten)).toEqual([':limit']));

  it('counts an object each time that it is used, as YAML aliases do', () => {
    let value: unknown[] = [1];
    for (let level = 0; level < 6; level++) value = Array(100).fill(value);
    const engine = new Engine({ limits: { values: 10_000 } });
    expect(faults(withAttribute([[[[[[[Number]]]]]]]), { value }, engine)).toEqual([':limit']);
  });

  it('counts free-form data and the input of a schema', () => {
    const value = Array(11).fill(1);
    expect(faults(withAttribute(Kind.Any), { value }, ten)).toEqual([':limit']);
    expect(faults(taking(z.object({ value: z.array(z.number()) })), { value }, ten)).toEqual([':limit']);
  });

  it('lets a long list through, rules and all', () => {
    const value = Array.from({ length: 100_000 }, (_, index) => `${index}`);
    const Unique = withAttribute([Number], {}, ArrayUnique(), Min(0, { each: true }));
    expect(accepted(Unique, { value }).value).toHaveLength(100_000);
    expect(faults(Unique, { value: [...value, '5'] })).toEqual(['value:arrayUnique']);
  });
});

describe('limits.errors', () => {
  const first = (count, path) => Array.from({ length: count }, (_, index) => path(index));

  it('lists 100 faults in full', () =>
    expect(faults(Numbers, { value: Array(100).fill('x') })).toEqual(first(100, (index) => `value.${index}:type`)));

  it('lists the first 100 of more, then says so, and looks no further', () => {
    let looks = 0;
    const value = Object.defineProperty(Array(5000).fill('x'), 200, { get: () => ++looks });
    expect(faults(Numbers, { value })).toEqual([...first(100, (index) => `value.${index}:type`), ':limit']);
    expect(looks).toBe(0);
  });

  it.each([
    ['built-in', Min(1), 'min'],
    ['custom', ValidateBy({ name: 'never', validator: { validate: () => false } }), 'never'],
  ])('counts broken %s rules', (_, rule, code) => {
    class Row {
      @Attribute(Number) @rule size!: number;
    }
    expect(
      faults(withAttribute([Row]), { value: Array(50).fill({ size: 0 }) }, new Engine({ limits: { errors: 3 } })),
    ).toEqual([...first(3, (index) => `value.${index}.size:${code}`), ':limit']);
  });
});

it.each([{ depth: 0 }, { values: -1 }, { errors: 1.5 }, { errors: NaN }, { depth: '9' }, { value: 9 }])(
  'refuses the limits %p',
  (limits) => expect(() => new Engine({ limits })).toThrow(DefinitionError),
);

describe('many values spread over many objects', () => {
  let converted = 0;
  const accept = () => ++converted > 0;
  class Cell {
    @Attribute(Number, { accept }) value!: number;
  }
  class Row {
    @Attribute([Cell]) cells!: Cell[];
  }
  const Table = withAttribute([Row]);
  // 1 + 300 × (1 + 1 + 100 × 2) values; the unknown keys do not count.
  const input = { value: Array(300).fill({ cells: Array(100).fill({ value: '1', unknown: [1, 2] }) }) };
  const typeWithin = (values) => new Engine({ limits: { values } }).executeSync(Table, input).type;

  it('are taken up to the very limit', () => expect(typeWithin(60_601)).toBe('taken'));

  it('are refused before most of them are converted', () => {
    converted = 0;
    expect(typeWithin(60_600)).toBe('validationFailed');
    expect(converted).toBeLessThan(6000);
  });
});
