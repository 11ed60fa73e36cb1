import { IsEmail, Min } from 'class-validator';
import { z } from 'zod';
import {
  Attribute,
  DefinitionError,
  Engine,
  execute,
  executeSync,
  failure,
  finish,
  flow,
  PreCondition,
  Runner,
  Step,
  success,
  UseCase,
} from 'casework';
import { logged, oneStep, throwing } from './support/parts';

@UseCase()
class Normalize {
  @Attribute() readonly email!: string;
  @Step() run() {
    return { email: this.email.trim().toLowerCase() };
  }
}

@UseCase()
class CreateUser {
  @Attribute() @IsEmail() readonly email!: string;
  @Attribute({ default: 'member' }) readonly role!: string;
  @PreCondition() open(_input: unknown, { closed }: { closed?: boolean }) {
    return !closed;
  }
  @Step() create() {
    return success('created', { user: { email: this.email, role: this.role } });
  }
}

const SignUp = flow([Normalize, CreateUser], { name: 'SignUp' });

describe('a flow', () => {
  it("runs its members in order, and ends with one step's value, never the data", async () => {
    const outcome = await execute(SignUp, { email: ' Ada@Example.com ' });
    expect(outcome.toJSON()).toEqual({
      status: 'success',
      type: 'created',
      value: { user: { email: 'ada@example.com', role: 'member' } },
    });
    expect([outcome.useCase, outcome.member]).toEqual([CreateUser, 'create']);
  });

  it('stops at the first member that fails', async () => {
    const log: string[] = [];
    const Refuse = oneStep('Refuse', () => failure('no', { why: 1 }));
    const outcome = await execute(flow([Refuse, logged(log, 'later')]));
    expect(outcome).toMatchObject({ status: 'failure', type: 'no', value: { why: 1 }, useCase: Refuse });
    expect(log).toEqual([]);
  });

  it("runs each member's pre-conditions, with the caller's own context", async () => {
    const outcome = await execute(SignUp, { email: 'a@example.com' }, { closed: true });
    expect(outcome).toMatchObject({ status: 'preConditionFailed', type: 'open', useCase: CreateUser });
  });

  it("reports an inner use case's invalid attribute with the inner path and class", async () => {
    const outcome = await execute(flow([flow([SignUp])]), { email: 'nonsense' });
    expect(outcome).toMatchObject({ type: 'validationFailed', useCase: CreateUser, member: 'input' });
    expect(outcome.value).toMatchObject({ errors: [{ path: 'email', code: 'isEmail' }] });
  });

  it('keeps the last value when later members return nothing', () => {
    const [Give, Quiet] = [oneStep('Give', () => success('given', 1)), oneStep('Quiet', () => undefined)];
    expect(executeSync(flow([Give, Quiet, flow([Quiet])]))).toMatchObject({ type: 'given', value: 1, useCase: Give });
    expect(executeSync(flow([Quiet, Quiet]), { a: 1 })).toMatchObject({ type: 'ok', value: undefined });
  });

  it("lets finish skip the rest of its own use case's steps only", () => {
    @UseCase()
    class Cached {
      @Step() lookUp() {
        return finish('hit', { n: 1 });
      }
      @Step() compute() {
        return { n: 2 };
      }
    }
    expect(executeSync(flow([Cached, oneStep('Read', ({ n }) => n * 10)])).value).toBe(10);
  });

  it('runs a member twice when it is listed twice, on an instance of its own', () => {
    @UseCase()
    class Increment {
      @Attribute() readonly n!: number;
      private runs = 0;
      @Step() run() {
        return { n: this.n + ++this.runs };
      }
    }
    expect(executeSync(flow([Increment, Increment, Increment]), { n: 0 }).value).toEqual({ n: 3 });
  });

  it('lists the steps of all its members as one flat list of transitions', async () => {
    const Greet = oneStep('Greet', () => 'hello');
    const { transitions } = await execute(flow([SignUp, Greet]), { email: 'a@example.com' });
    expect(transitions.map(({ useCase, member, available }) => [useCase, member, available])).toEqual([
      [Normalize, 'run', ['email']],
      [CreateUser, 'create', ['email']],
      [Greet, 'run', ['email', 'user']],
    ]);
    const quiet = await new Engine({ transitions: false }).execute(SignUp, { email: 'a@example.com' });
    expect(quiet.transitions).toEqual([]);
  });

  it('masks in every transition a name that is secret in any member', async () => {
    @UseCase()
    class LogIn {
      @Attribute({ secret: true }) readonly password!: string;
      @Step() run() {
        return { length: this.password.length };
      }
    }
    const outcome = await execute(flow([oneStep('Echo', (input) => ({ ...input })), LogIn]), { password: 'hunter22' });
    expect(outcome.value).toEqual({ length: 8 });
    expect(outcome.transitions[0]).toMatchObject({ input: { password: '[secret]' }, value: { password: '[secret]' } });
    expect(JSON.stringify(outcome.transitions)).not.toContain('hunter22');
  });

  it('goes wherever a class does', async () => {
    @UseCase()
    class Invite {
      @Attribute() readonly email!: string;
      @Step(SignUp) signUp!: Runner<typeof SignUp>;
    }
    const engine = new Engine();
    const input = { email: 'A@example.com' };
    engine.verify([SignUp, Invite]);
    const outcomes = [
      engine.executeSync(SignUp, input),
      await engine.runner(SignUp).execute(input),
      await engine.execute(Invite, input),
      await engine.execute(Normalize, input).andThen(SignUp),
    ];
    expect(outcomes.map(({ type }) => type)).toEqual(['created', 'created', 'created', 'created']);
  });

  it('is named by its option, else by its members', () => {
    expect([SignUp.name, flow([Normalize, [CreateUser, {}]]).name]).toEqual(['SignUp', 'flow(Normalize, CreateUser)']);
  });

  it('is not changed by a later change to the list that it was given', () => {
    const members = [oneStep('One', () => 1)];
    const One = flow(members);
    members.push(oneStep('Two', () => 2));
    expect(executeSync(One).value).toBe(1);
  });
});

describe('safe', () => {
  const boom = new Error('boom');
  const Throw = oneStep('Throw', throwing(boom));

  it('is off by default', async () => {
    await expect(execute(flow([flow([Throw])]))).rejects.toBe(boom);
  });

  it('covers members at any depth, and names the one that threw', async () => {
    const outcome = await execute(flow([flow([Throw])], { safe: true }));
    expect(outcome).toMatchObject({ type: 'exception', value: { exception: boom }, useCase: Throw, member: 'run' });
  });

  it('is kept by a nested flow, and does not spread to its neighbours', async () => {
    expect((await execute(flow([flow([Throw], { safe: true })]))).type).toBe('exception');
    await expect(execute(flow([flow([oneStep('Fine', () => 1)], { safe: true }), Throw]))).rejects.toBe(boom);
  });
});

describe('the input option', () => {
  const body: any = { email: 'a@example.com', role: 'admin' };
  class Form {
    @Attribute() readonly email!: string;
    @Attribute({ optional: true }) @Min(18) readonly age?: number;
  }
  const roleIn = (outcome: any) => outcome.value.user.role;

  it('is needed to keep a key from a member', () => {
    expect(roleIn(executeSync(SignUp, body as never))).toBe('admin');
  });

  it.each([
    ['a class', Form],
    ['a schema', z.object({ email: z.string() })],
  ])('is a whitelist, as %s', (_, input) => {
    expect(roleIn(executeSync(flow([SignUp], { input }), body))).toBe('member');
    expect(roleIn(executeSync(flow([flow([CreateUser], { input })]), body as never))).toBe('member');
  });

  it('is validated before any member runs', () => {
    const log: string[] = [];
    const Checked = flow([logged(log, 'member')], { input: Form });
    const outcome = executeSync(Checked, { email: 'a', age: '17' });
    expect(outcome).toMatchObject({ useCase: Checked, value: { errors: [{ path: 'age', code: 'min' }] } });
    expect(log).toEqual([]);
  });

  it("rejects a caller's unknown keys when asked to", () => {
    const outcome = executeSync(flow([SignUp], { input: Form, unknownKeys: 'reject' }), body);
    expect(outcome.value).toMatchObject({ errors: [{ path: 'role', code: 'unknown' }] });
  });
});

describe('misuse', () => {
  class Plain {}

  it.each([
    ['no member', () => flow([]), /has no step/],
    ['members that are not in a list', () => flow(Normalize as any), /as a list/],
    ['a class that is no use case', () => flow([Plain]), /Plain is no use case/],
    ['a member lost to an import cycle', () => flow([Normalize, undefined as any]), /undefined.*import/],
    ['two use cases as a pair', () => flow([[Normalize, CreateUser]]), /values/],
    ['values that are no object', () => flow([[Normalize, 'mail' as any]]), /values/],
    ['a misspelt option', () => flow([Normalize], { transactional: true } as any), /transactional/],
    ["'reject' with nothing to tell known keys by", () => flow([Normalize], { unknownKeys: 'reject' }), /input/],
  ])('refuses %s', (_, make, message) => {
    const run = () => executeSync(make() as any, { email: 'a' });
    expect(run).toThrow(DefinitionError);
    expect(run).toThrow(message);
  });

  it('refuses a class that contains itself through a flow', () => {
    @UseCase()
    class Loop {
      @Step(() => Again) again!: any;
    }
    const Again: any = flow([Loop], { name: 'Again' });
    expect(() => executeSync(Loop)).toThrow(/Loop → Again → Loop/);
  });
});
