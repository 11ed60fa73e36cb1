import { failure, success } from 'casework';
import { brokenPreCondition, brokenStep, endWith, refused } from './end-with';

const outage = new Error('the database is down');
const taken = endWith(failure('taken', { name: 'a' }));

describe('when', () => {
  it.each([
    ['ok', endWith(1)],
    ['success', endWith(success('created'))],
    ['created', endWith(success('created'))],
    ['failure', taken],
    ['taken', taken],
    ['preConditionFailed', refused()],
    ['allowed', refused()],
    [['other', 'taken'], taken],
  ])('matches the key %p, and hands over the value and the outcome', (key, outcome) => {
    const [value, given] = outcome.when(key, (...args) => args).exhaustive();
    expect(value).toBe(outcome.value);
    expect(given).toBe(outcome);
  });

  it.each([['success'], ['preConditionFailed'], ['tak'], [[]], [['ok', 'error']]])('passes the key %p by', (key) => {
    expect(taken.when(key, () => 'matched').otherwise(() => 'passed')).toBe('passed');
  });

  it('runs the first match at once, and no other', () => {
    const ran = [];
    const chain = taken.when('failure', () => void ran.push('failure'));
    expect(ran).toEqual(['failure']);
    const result = chain.when('taken', () => ran.push('taken')).otherwise(() => ran.push('otherwise'));
    expect([ran, result]).toEqual([['failure'], undefined]);
  });

  it('keeps two chains on one outcome apart', () => {
    const start = taken.when('success', () => 0);
    expect([start.when('taken', () => 1).exhaustive(), start.otherwise(() => 2)]).toEqual([1, 2]);
  });

  it('gives otherwise the outcome', () => {
    expect(taken.when('success', () => 0).otherwise((outcome) => outcome)).toBe(taken);
  });

  it('throws from exhaustive() when JavaScript got a forgotten case past the compiler', () => {
    expect(() => taken.when('success', () => 0).exhaustive()).toThrow(
      "Nothing handles the failure 'taken'. Add .when('taken', …)",
    );
  });
});

describe.each([
  ['a step', brokenStep(outage)],
  ['a pre-condition', brokenPreCondition(outage)],
  ['failure(error)', endWith(failure(outage))],
])('an exception from %s', (_, outcome) => {
  it('is handled by name', () => {
    expect(outcome.when('exception', ({ exception }) => exception).exhaustive()).toBe(outage);
    expect(outcome.when(['allowed', 'exception'], () => 'listed').exhaustive()).toBe('listed');
  });

  it('is passed by a status and by the name of the member, and rethrown at the end', () => {
    const handle = jest.fn();
    const chain = outcome.when(['failure', 'preConditionFailed', 'allowed', 'act'], handle);
    expect(() => chain.otherwise(handle)).toThrow(outage);
    expect(() => chain.exhaustive()).toThrow(outage);
    expect(handle).not.toHaveBeenCalled();
  });

  it('fires onException, and neither onFailure nor onPreConditionFailed', () => {
    const [passed, fired] = [jest.fn(), jest.fn()];
    outcome.onFailure(passed).onPreConditionFailed(passed).onPreConditionFailed('allowed', passed).onException(fired);
    expect(passed).not.toHaveBeenCalled();
    expect(fired.mock.calls).toEqual([[outage, outcome]]);
  });
});

describe('hooks', () => {
  const firedOn = (outcome) => {
    const fired = [];
    const note = (name) => () => fired.push(name);
    outcome
      .onSuccess(note('success'))
      .onSuccess('created', note('created'))
      .onFailure(note('failure'))
      .onFailure('taken', note('taken'))
      .onFailure(['taken', 'late'], note('listed'))
      .onPreConditionFailed(note('preCondition'))
      .onPreConditionFailed('allowed', note('allowed'))
      .onPreConditionFailed('other', note('other'))
      .onException(note('exception'))
      .onException(RangeError, note('range'))
      .onUnknown(note('unknown'));
    return fired;
  };

  it.each([
    [['success'], endWith(1)],
    [['success', 'created'], endWith(success('created'))],
    [['success'], endWith(success('taken'))],
    [['failure', 'taken', 'listed'], taken],
    [['failure'], endWith(failure('created'))],
    [['preCondition', 'allowed'], refused()],
    [['exception'], brokenStep(outage)],
    [['exception', 'range'], brokenStep(new RangeError())],
  ])('all that match fire, in order: %p', (expected, outcome) => {
    expect(firedOn(outcome)).toEqual(expected);
  });

  it('hand over the value and the outcome, and ignore what is returned', () => {
    const listen = jest.fn(() => 'ignored');
    const after = taken.onFailure(listen);
    expect(listen.mock.calls).toEqual([[{ name: 'a' }, taken]]);
    expect(after).toMatchObject({ ...taken, useCase: taken.useCase, transitions: taken.transitions });
  });

  it('fire onUnknown when no earlier hook of this chain did, whatever other chains have done', () => {
    const unknown = jest.fn();
    taken
      .onFailure(() => 0)
      .onSuccess(unknown)
      .onUnknown(unknown);
    expect(unknown).not.toHaveBeenCalled();
    taken.onSuccess(() => 0).onUnknown(unknown);
    expect(unknown.mock.calls).toEqual([[taken]]);
  });

  it('let a throw out', () => {
    expect(() =>
      taken.onFailure(() => {
        throw outage;
      }),
    ).toThrow(outage);
  });
});
