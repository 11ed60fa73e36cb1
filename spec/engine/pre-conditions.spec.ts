import { Attribute, DefinitionError, execute, failure, PreCondition, refuse, Step, UseCase } from 'casework';

class UserRequired {
  readonly reason = 'Sign in first';
  satisfied(_input, { user }) {
    return user !== undefined;
  }
}

@UseCase()
class Archive {
  @Attribute() id!: number;
  @PreCondition() userRequired!: UserRequired;
  @PreCondition() ownerRequired(input, { ask }) {
    return ask(this.id, input.id);
  }
  @Step() archive(_input, { act = () => 'archived' }) {
    return act();
  }
}

const answering = (ask, act?): any => execute(Archive, { id: '7' }, { user: 'ada', ask, act });

describe('pre-conditions', () => {
  it('run once, see the converted input, and let the steps run when all are true', async () => {
    const ask = jest.fn(async () => true);
    expect((await answering(ask)).value).toBe('archived');
    expect(ask.mock.calls).toEqual([[7, 7]]);
  });

  it('end the call at the first that fails, under its name', async () => {
    const [ask, act] = [jest.fn(), jest.fn()];
    const outcome = await execute(Archive, { id: 7 }, { ask, act });
    expect({ ...outcome }).toEqual({
      status: 'preConditionFailed',
      type: 'userRequired',
      value: { name: 'userRequired' },
    });
    expect([ask.mock.calls, act.mock.calls]).toEqual([[], []]);
  });

  it("give a field's instance as the condition, which JSON leaves out", async () => {
    const outcome: any = await execute(Archive, { id: 7 }, {});
    expect(outcome.value.condition).toBeInstanceOf(UserRequired);
    expect(JSON.stringify(outcome.value)).toBe('{"name":"userRequired"}');
    expect(outcome.toJSON().value).toEqual({ name: 'userRequired' });
  });

  it.each([() => false, async () => false])('have no condition for a method (%#)', async (ask) => {
    const { type, value } = await answering(ask);
    expect([type, Reflect.ownKeys(value)]).toEqual(['ownerRequired', ['name']]);
  });

  it.each([1, 0, 'true', {}, null, undefined, Object(true)])('do not pass with %p', async (answer) => {
    for (const ask of [() => answer, async () => answer]) {
      const act = jest.fn();
      const { status, type, value } = await answering(ask, act);
      expect([status, type, value.name]).toEqual(['preConditionFailed', 'exception', 'ownerRequired']);
      expect(value.exception.message).toMatch(/^Archive\.ownerRequired returned .* must return a boolean/);
      expect(act).not.toHaveBeenCalled();
    }
  });

  it('say so when they return a failure, or throw a refusal', async () => {
    const returned = await answering(() => failure('fined'));
    expect(returned.value.exception.message).toMatch("returned the failure 'fined', which is for steps");
    const thrown = await answering(() => Promise.reject(refuse({ fines: 3 })));
    expect(thrown.value.exception.message).toMatch('threw what refuse() gave. Return it');
  });

  it('end as an exception when they throw or reject, even if the use case is not safe', async () => {
    const exception = new Error('the database is down');
    const raise = () => {
      throw exception;
    };
    for (const ask of [raise, async () => raise()]) {
      expect({ ...(await answering(ask)) }).toEqual({
        status: 'preConditionFailed',
        type: 'exception',
        value: { name: 'ownerRequired', exception },
      });
    }
  });

  it('let a DefinitionError through', async () => {
    await expect(answering(() => execute(class Plain {}))).rejects.toBeInstanceOf(DefinitionError);
  });

  it('are not asked once the call is aborted', async () => {
    const ask = jest.fn();
    const signal = AbortSignal.abort('gave up');
    await expect(execute(Archive, { id: 7 }, { user: 'ada', ask }, { signal })).rejects.toBe('gave up');
    expect(ask).not.toHaveBeenCalled();
  });
});
