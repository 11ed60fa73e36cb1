import { inspect } from 'node:util';
import { IsEmail, MinLength, ValidateBy } from 'class-validator';
import { z } from 'zod';
import { Attribute, execute, failure, flow, Input, PreCondition, Step, UseCase, Validate } from 'casework';

const password = 'correct horse';
const email = 'ada@example.com';

const deep = (value) => inspect(value, { depth: null, maxStringLength: null });

/** All that an application might log about an outcome. */
function expectNoLeak(outcome) {
  const { transitions, value } = outcome;
  const shown = [
    JSON.stringify(outcome),
    inspect(outcome),
    deep(transitions),
    deep(value?.errors),
    deep(value?.subject),
  ];
  try {
    outcome.unwrap();
  } catch (error) {
    shown.push(error.message);
  }
  expect(shown.filter((text) => text.includes(password))).toEqual([]);
}

@UseCase({ safe: true })
class SignIn {
  @Attribute() @IsEmail() email!: string;
  @Attribute({ secret: true }) password!: string;

  @PreCondition() allowed(input, { allow = () => true }) {
    return allow(input);
  }

  @Step() act(input, { act }) {
    return act(input);
  }
}

const signIn = (context, input: any = { email, password }) => execute(SignIn, input, context);

describe('a secret attribute', () => {
  it('reaches the step, and the value that the caller is given', async () => {
    const outcome: any = await signIn({ act: (input) => ({ password: input.password }) });
    expect(outcome.value.password).toBe(password);
    expect(outcome.secretNames).toEqual(['password']);
  });

  it('is left out of JSON, and masked in console.log and transitions', async () => {
    const outcome = await signIn({ act: (input) => ({ ...input }) });
    expect(outcome.toJSON().value).toEqual({ email });
    expect(inspect(outcome)).toContain("password: '[secret]'");
    const masked = { email, password: '[secret]' };
    expect(outcome.transitions).toMatchObject([{ input: masked, value: masked }]);
  });

  it('is hidden when a step logs its input', async () => {
    const { value }: any = await signIn({ act: (input) => [JSON.stringify(input), inspect(input)] });
    expect(value).toEqual([`{"email":"${email}"}`, `{ email: '${email}', password: '[secret]' }`]);
  });

  it.each([
    ['the input itself', (input) => input],
    ['a nested copy', (input) => ({ users: [{ ...input }] })],
    ['an entity', (input) => Object.assign(new (class User {})(), input)],
    ['a Map', (input) => new Map(Object.entries(input))],
    ['a failure', (input) => failure('refused', { ...input })],
    ['an error that quotes it', (input) => failure(new Error(`bad login ${input.password}`))],
    ['an error that carries it', (input) => failure(Object.assign(new Error('bad'), { parameters: [input.password] }))],
    ['a thrown text', (input) => Promise.reject(`bad login ${input.password}`)],
  ])('does not show when a step ends with %s', async (_, act) => {
    expectNoLeak(await signIn({ act }));
  });

  it('does not show when a pre-condition refuses, or throws it', async () => {
    expectNoLeak(await signIn({ allow: () => false }));
    expectNoLeak(await signIn({ allow: (input) => Promise.reject(new Error(input.password)) }));
  });

  it.each([
    ['an object', { email: 'nobody', password }],
    ['a form', new URLSearchParams({ email: 'nobody', password })],
    ['a list, which is the wrong type', { email, password: [password, password] }],
    ['a list in place of the whole input', [{ email, password }]],
  ])('does not show when the input is invalid, sent as %s', async (_, input) => {
    const outcome = await signIn({}, input);
    expect(outcome.type).toBe('validationFailed');
    expectNoLeak(outcome);
  });

  it('is no part of the subject, which keeps the rest to draw the form again', async () => {
    const { value }: any = await signIn({}, { email: 'nobody', password });
    expect(value.subject).toEqual({ email: 'nobody' });
  });

  it('does not show in the message of a rule or a validator', async () => {
    const quoting = { validate: () => false, defaultMessage: ({ value, object }) => `${value} ${deep(object)}` };

    @UseCase()
    class ByRules {
      @Attribute({ secret: true })
      @MinLength(20, { message: '$value is short' })
      @ValidateBy({ name: 'strong', validator: quoting })
      password!: string;
      @Step() act() {}
    }

    @UseCase()
    class ByFunction {
      @Attribute({ secret: true }) password!: string;
      @Validate((input: any) => [{ path: 'password', code: 'weak', message: `${input.password} is weak` }])
      @Step()
      act() {}
    }

    @UseCase()
    class BySchema {
      @Attribute({ secret: true }) password!: string;
      @Validate(z.object({ password: z.string().min(20, { error: ({ input }) => `${input} is short` }) }))
      @Step()
      act() {}
    }

    for (const useCase of [ByRules, ByFunction, BySchema]) {
      const outcome: any = await execute(useCase, { password });
      expect(outcome.value.errors[0].message).toMatch(/^\[secret\]/);
      expectNoLeak(outcome);
    }
  });

  it('is hidden inside a nested class of an input class', async () => {
    class Credentials {
      @Attribute({ secret: true }) password!: string;
    }
    class Form {
      @Attribute() credentials!: Credentials;
    }
    @UseCase()
    class Connect {
      @Input() input!: Form;
      @Step() connect(input) {
        return { ...input.credentials };
      }
    }
    expectNoLeak(await execute(Connect, { credentials: { password } }).then((outcome) => (outcome.unwrap(), outcome)));
  });

  it('is masked in all the transitions of a flow, even those of a member that does not declare it', async () => {
    @UseCase()
    class Audit {
      @Step() audit(input) {
        return { seen: { ...input } };
      }
    }
    const outcome = await execute(flow([Audit, SignIn]), { email, password }, { act: () => 1 });
    expect(outcome.transitions.map(({ member }) => member)).toEqual(['audit', 'act']);
    expectNoLeak(outcome);
  });
});
