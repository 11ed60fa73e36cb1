import { ArrayMinSize, Min } from 'class-validator';
import qs from 'qs';
import { Kind } from 'casework';
import { accepted, converted, each, faults, refusal, withAttribute } from '../../attributes/support';

describe.each([
  ['[Kind.Integer]', [Kind.Integer]],
  ['Kind.arrayOf(Kind.Integer)', Kind.arrayOf(Kind.Integer)],
])('%s', (_, type) => {
  it.each([
    ['7', [7]],
    [7, [7]],
    [0, [0]],
    [
      ['1', '2'],
      [1, 2],
    ],
    [[], []],
    [
      ['', '3', '5'],
      [3, 5],
    ],
    [[' '], []],
    [{ 0: '1', 1: '2' }, [1, 2]],
    [{ 100: '3', 21: '2', 3: '1' }, [1, 2, 3]],
    [new Set(['1', 2]), [1, 2]],
  ])('takes %p as %p', (value, list) => expect(converted(type, value)).toEqual(list));

  it('names the item that is wrong, by its place in what was sent', () => {
    expect(refusal(type, ['1', 'x'])).toEqual({
      path: 'value.1',
      code: 'type',
      message: 'value.1 must be a whole number',
    });
    expect(faults(withAttribute(type), { value: ['', 'x', '2', 'y'] })).toEqual(['value.1:type', 'value.3:type']);
  });

  it.each(
    each([null], [undefined], new Array(1), [['1']], '1,2', '[1,2]', {}, { a: '1' }, { 0: '1', a: '2' }, { length: 1 }),
  )('refuses %p', (value) => expect(refusal(type, value).code).toBe('type'));

  it.each(each('', ' ', null, undefined))('counts %p as left out', (value) =>
    expect(refusal(type, value).code).toBe('required'),
  );

  it("gives a new list, not the caller's", () => {
    const list = [1, 2];
    expect(converted(type, list)).not.toBe(list);
  });
});

describe('a list', () => {
  const Ids = withAttribute([Kind.Integer]);
  const ids = Array.from({ length: 30 }, (_, index) => index);

  it.each(['indices', 'brackets', 'repeat'] as const)(
    'comes through qs in the format %s, however long',
    (arrayFormat) => {
      for (const value of [[7], [1, 2], ids]) {
        expect(accepted(Ids, qs.parse(qs.stringify({ value }, { arrayFormat })))).toEqual({ value });
      }
    },
  );

  it('of texts keeps empty ones, and does not split one', () => {
    expect(converted([String], ['', ' a ', 1])).toEqual(['', ' a ', '1']);
    expect(converted([String], 'a,b')).toEqual(['a,b']);
  });

  it('of texts is trimmed item by item', () =>
    expect(converted([String], [' a ', ' ', 'b'], { trim: true })).toEqual(['a', 'b']));

  it('holds any type', () => {
    expect(converted([Boolean], ['on', '0', false])).toEqual([true, false, false]);
    expect(converted([Date], '2024-03-10')).toEqual([new Date('2024-03-10')]);
    expect(converted([Kind.oneOf('a', 'b')], ['A', '', 'b'])).toEqual(['a', 'b']);
  });

  it('holds lists', () => {
    expect(converted([[Number]], [['1', '2'], [], '3'])).toEqual([[1, 2], [], [3]]);
    expect(refusal([[Number]], [[1], [2, 'x']]).path).toBe('value.1.1');
  });

  it('meets its rules once it is converted', () => {
    const Ruled = withAttribute([Kind.Integer], {}, Min(2, { each: true }), ArrayMinSize(2));
    expect(accepted(Ruled, { value: ['2', '3'] })).toEqual({ value: [2, 3] });
    expect(faults(Ruled, { value: ['', '1'] })).toEqual(['value:min', 'value:arrayMinSize']);
    expect(faults(Ruled, { value: ['x'] })).toEqual(['value.0:type']);
  });
});
