import { DefinitionError, failure, finish, success } from 'casework';
import { endWith } from './end-with';

const user = { id: 1 };
const error = new RangeError('too far');

describe('what a step returns', () => {
  it.each([
    ['an object', user, 'success', 'ok', user],
    ['zero', 0, 'success', 'ok', 0],
    ['an empty text', '', 'success', 'ok', ''],
    ['null', null, 'success', 'ok', null],
    ['an Error, returned bare', error, 'success', 'ok', error],
    ['nothing', undefined, 'success', 'ok', undefined],
    ['success(type, value)', success('created', user), 'success', 'created', user],
    ['success(type)', success('created'), 'success', 'created', { created: true }],
    ["success('ok', false)", success('ok', false), 'success', 'ok', false],
    ['success(type, undefined)', success('created', undefined), 'success', 'created', undefined],
    ['success(object)', success(user), 'success', 'ok', user],
    ['finish(type, value)', finish('cached', user), 'success', 'cached', user],
    ['finish(type)', finish('cached'), 'success', 'cached', { cached: true }],
    ['finish(object)', finish(user), 'success', 'ok', user],
    ['failure(type, value)', failure('taken', 0), 'failure', 'taken', 0],
    ['failure(type)', failure('taken'), 'failure', 'taken', { taken: true }],
    ['failure(object)', failure(user), 'failure', 'error', user],
    ['failure(error)', failure(error), 'failure', 'exception', { exception: error }],
    ['failure(type, error)', failure('late', error), 'failure', 'late', error],
  ])('%s', (_, returned, status, type, value) => {
    expect({ ...endWith(returned) }).toStrictEqual({ status, type, value });
  });

  it('keeps the value itself, neither copied nor frozen', () => {
    expect(endWith(success(user)).value).toBe(user);
    expect(Object.isFrozen(user)).toBe(false);
  });

  it('takes data that looks like an ending for a value', () => {
    const row = { status: 'failure', type: 'declined', value: 1 };
    expect({ ...endWith(row) }).toEqual({ status: 'success', type: 'ok', value: row });
  });

  it('takes an object that looks like an Error for data', () => {
    expect(endWith(failure({ name: 'Late', message: 'too late' })).type).toBe('error');
  });

  it("knows an Error of Node's own, which under jest comes from another realm", () => {
    let thrown;
    try {
      require('node:fs').readFileSync(`${__dirname}/no-such-file`);
    } catch (error) {
      thrown = error;
    }
    expect(endWith(failure(thrown)).type).toBe('exception');
  });

  it('can share one ending between calls', () => {
    const taken = failure('taken');
    expect([endWith(taken).type, endWith(taken).type]).toEqual(['taken', 'taken']);
  });
});

describe.each([
  ['success', success],
  ['finish', finish],
  ['failure', failure],
])('%s()', (name, end: any) => {
  it.each(['success', 'failure', 'preConditionFailed', 'exception', 'validationFailed'])(
    'refuses the type %s',
    (type) => {
      expect(() => end(type)).toThrow(DefinitionError);
      expect(() => end(type)).toThrow(`${name}('${type}'): this name is reserved. Give the ending another type.`);
    },
  );

  it.each([undefined, null, 42, true])('refuses %p, and shows the form to use', (given) => {
    expect(() => end(given)).toThrow(`Write ${name}('someType', value)`);
  });
});
