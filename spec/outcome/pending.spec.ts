import { setImmediate as tick } from 'node:timers/promises';
import { inspect } from 'node:util';
import { execute, failure, Outcome, OutcomeError } from 'casework';
import { raise, Scripted } from './end-with';

const outage = new Error('the database is down');
const pending = (returned): any => execute(Scripted, { act: async () => returned });

describe('a pending outcome', () => {
  it('can be awaited, and has then, catch and finally', async () => {
    const done = jest.fn();
    expect(Outcome.is(await pending(1))).toBe(true);
    expect(await pending(1).then(({ value }) => value + 1)).toBe(2);
    expect((await pending(1).finally(done)).value).toBe(1);
    expect(done).toHaveBeenCalledTimes(1);
    expect(await execute(class Plain {}).catch(({ name }) => name)).toBe('DefinitionError');
    expect((await Promise.all([pending(1), pending(2)])).map(({ value }) => value)).toEqual([1, 2]);
  });

  it('runs once, however often it is used', async () => {
    const act = jest.fn(() => 1);
    const call = execute(Scripted, { act });
    await Promise.all([call, call.unwrap(), call.onSuccess(() => 0)]);
    expect(act).toHaveBeenCalledTimes(1);
  });

  it('unwraps', async () => {
    expect(await pending(1).unwrap()).toBe(1);
    await expect(pending(failure('taken')).unwrap()).rejects.toBeInstanceOf(OutcomeError);
  });

  it('matches with one await', async () => {
    const answer = (call) =>
      call
        .when('success', async (value) => `got ${value}`)
        .when('taken', () => 'taken')
        .otherwise(async ({ type }) => `other ${type}`);
    expect(await answer(pending(1))).toBe('got 1');
    expect(await answer(pending(failure('taken')))).toBe('taken');
    expect(await answer(pending(failure('late')))).toBe('other late');
    await expect(answer(pending(failure(outage)))).rejects.toBe(outage);
    expect(await pending(1).when('ok', String).exhaustive()).toBe('1');
  });

  it('awaits async handlers in order', async () => {
    const log = [];
    const slowly = (name) => async () => {
      log.push(`${name} began`);
      await tick();
      log.push(`${name} ended`);
    };
    await pending(1).onSuccess(slowly('a')).onSuccess('ok', slowly('b')).when('success', slowly('c')).exhaustive();
    expect(log).toEqual(['a began', 'a ended', 'b began', 'b ended', 'c began', 'c ended']);
  });

  it('gives the outcome at the end of a chain of hooks', async () => {
    const fired = [];
    const note = (name) => () => fired.push(name);
    const outcome = await pending(failure('taken'))
      .onSuccess(note('success'))
      .onPreConditionFailed(note('preCondition'))
      .onException(note('exception'))
      .onUnknown(note('unknown'))
      .onFailure(note('failure'))
      .onSuccess(note('success'))
      .onUnknown(note('unknown again'));
    expect([outcome.type, fired]).toEqual(['taken', ['unknown', 'failure']]);
  });

  it('rejects when a hook or a handler does, and runs no later one', async () => {
    const later = jest.fn();
    const reject = async () => raise(outage)();
    await expect(pending(1).onSuccess(reject).onSuccess(later)).rejects.toBe(outage);
    await expect(pending(1).when('ok', reject).otherwise(later)).rejects.toBe(outage);
    expect(later).not.toHaveBeenCalled();
  });

  it('waits for a chain of when that is awaited with no end, and rethrows its exception', async () => {
    const handled = [];
    await pending(1).when('ok', async (value) => handled.push(await tick(value)));
    expect(handled).toEqual([1]);
    await expect(pending(failure(outage)).when('ok', String)).rejects.toBe(outage);
  });

  it('rejects with advice when a step throws an ending', async () => {
    await expect(
      execute(Scripted, {
        act: () => {
          throw failure('taken');
        },
      }),
    ).rejects.toThrow(/Scripted\.\w+ threw the failure 'taken'. Return it/);
  });

  it('says so when the await was forgotten', () => {
    const call = pending(1);
    for (const question of ['isSuccess', 'isFailure', 'isPreConditionFailed'])
      expect(() => call[question]()).toThrow('Put "await" before execute');
    for (const key of ['status', 'type', 'value']) expect(() => call[key]).toThrow('Put "await" before execute');
    expect(inspect(call)).toContain('await');
    expect(JSON.stringify(call)).toContain('await');
  });
});
