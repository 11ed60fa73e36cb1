import { inspect } from 'node:util';
import { Attribute, executeSync, failure, Outcome, OutcomeError, Step, success, UseCase } from 'casework';
import { brokenPreCondition, brokenStep, endWith, refused, Scripted } from './end-with';

@UseCase()
class Greet {
  @Attribute() name!: string;
  @Step() greet() {
    return `Hello, ${this.name}`;
  }
}

const outage = new Error('the database is down');
const thrownBy = (act) => {
  try {
    return act();
  } catch (error) {
    return error;
  }
};

describe('an outcome', () => {
  it.each([
    ['a success', endWith(1), [true, false, false]],
    ['a failure', endWith(failure('taken')), [false, true, false]],
    ['invalid input', executeSync(Greet, {}), [false, true, false]],
    ['a failed pre-condition', refused(), [false, false, true]],
  ])('knows that it is %s', (_, outcome, expected) => {
    expect([outcome.isSuccess(), outcome.isFailure(), outcome.isPreConditionFailed()]).toEqual(expected);
  });

  it('cannot be changed', () => {
    const outcome = endWith(failure('taken'));
    for (const key of ['status', 'type', 'value', 'useCase', 'member', 'transitions', 'added'])
      expect(Reflect.set(outcome, key, 'success')).toBe(false);
    expect(Object.isFrozen(outcome.transitions)).toBe(true);
    expect(Object.isFrozen(outcome.transitions[0])).toBe(true);
  });

  it('is no thenable', async () => {
    const outcome = endWith(1);
    expect('then' in outcome).toBe(false);
    expect(await outcome).toBe(outcome);
  });

  it('names the class and the member that ended the call', () => {
    expect(endWith(1)).toMatchObject({ useCase: Scripted, member: 'act' });
    expect(refused()).toMatchObject({ useCase: Scripted, member: 'allowed' });
    expect(executeSync(Greet, {})).toMatchObject({ useCase: Greet, member: 'input' });
  });
});

describe('unwrap()', () => {
  it('gives the value of a success', () => {
    expect(endWith(success('counted', 0)).unwrap()).toBe(0);
  });

  it.each([
    [endWith(failure('taken')), "Scripted.act ended with the failure 'taken'."],
    [refused(), "Scripted.allowed ended with the preConditionFailed 'allowed'."],
    [executeSync(Greet, {}), "Greet.input ended with the failure 'validationFailed': name is required"],
    [brokenStep(outage), "Scripted.act ended with the failure 'exception': the database is down"],
  ])('throws an OutcomeError that says how the call ended (%#)', (outcome, message) => {
    const error = thrownBy(() => outcome.unwrap());
    expect(error).toBeInstanceOf(OutcomeError);
    expect(error.message).toBe(message);
    expect(error.outcome).toBe(outcome);
  });

  it('keeps an exception as the cause', () => {
    expect(thrownBy(() => brokenPreCondition(outage).unwrap()).cause).toBe(outage);
  });
});

describe('as JSON', () => {
  const json = (outcome) => JSON.parse(JSON.stringify(outcome));

  it('is the status, the type and the value', () => {
    expect(json(endWith(success('made', { at: new Date(0) })))).toEqual({
      status: 'success',
      type: 'made',
      value: { at: '1970-01-01T00:00:00.000Z' },
    });
  });

  it('has no subject', () => {
    expect(json(executeSync(Greet, {})).value).toEqual({
      errors: [{ path: 'name', code: 'required', message: 'name is required' }],
    });
  });

  it('has the name and message of an exception, and no stack', () => {
    const exception = { name: 'Error', message: 'the database is down' };
    expect(json(brokenStep(outage)).value).toEqual({ exception });
    expect(json(brokenPreCondition(outage)).value).toEqual({ name: 'allowed', exception });
  });

  it('has no stack even when the error would write its own', () => {
    const chatty = Object.assign(new Error('refused'), { toJSON: () => ({ stack: chatty.stack }) });
    expect(json(brokenStep(chatty)).value).toEqual({ exception: { name: 'Error', message: 'refused' } });
  });

  it('writes a BigInt as text, at any depth', () => {
    expect(json(endWith(2n ** 64n)).value).toBe('18446744073709551616');
    expect(json(endWith({ ids: [1n] })).value).toEqual({ ids: ['1'] });
  });

  it('survives a cycle, and does not take a repeated object for one', () => {
    const tag = { name: 'a' };
    const post: any = { tags: [tag, tag] };
    post.self = post;
    expect(json(endWith(post)).value).toEqual({ tags: [tag, tag], self: '[circular]' });
  });

  it('writes what a Map or a Set holds', () => {
    expect(json(endWith(new Map([['a', new Set([1])]]))).value).toEqual({ a: [1] });
  });
});

describe('in console.log', () => {
  it('is one line with the ending, the place and the value', () => {
    expect(inspect(endWith(failure('taken', { name: 'a' })))).toBe(
      "Outcome(failure 'taken' at Scripted.act) { name: 'a' }",
    );
  });

  it.each([
    ['a long list', endWith(Array.from({ length: 1000 }, (_, id) => ({ id })))],
    ['a long text', endWith('line\n'.repeat(1000))],
    ['an exception', brokenStep(outage)],
    ['a failure that holds an error', endWith(failure('declined', { reason: outage }))],
  ])('stays a short line for %s', (_, outcome) => {
    expect(inspect(outcome)).toMatch(/^.{1,200}$/);
  });
});

describe('Outcome.is and Outcome.from', () => {
  it('tell an outcome from an ending and from a look-alike', () => {
    const outcome = endWith(1);
    expect([outcome, success('ok', 1), { ...outcome }, null].map(Outcome.is)).toEqual([true, false, false, false]);
  });

  it('rebuild a stored outcome, which can be matched and keeps its secrets', () => {
    const parts = { status: 'failure', type: 'taken', useCase: Greet, member: 'greet' } as const;
    const outcome: any = Outcome.from({ ...parts, value: { id: 1, pin: '1234' }, secretNames: ['pin'] });
    expect(outcome).toMatchObject({ ...parts, transitions: [] });
    expect(outcome.when('taken', ({ id }) => id).exhaustive()).toBe(1);
    expect(outcome.toJSON().value).toEqual({ id: 1 });
  });
});
