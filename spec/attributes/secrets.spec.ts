import { inspect } from 'node:util';
import { Expose } from 'class-transformer';
import { Equals, IsEmail, MinLength } from 'class-validator';
import fc from 'fast-check';
import { Attribute, Attributes, executeSync, failure, flow, Kind, PreCondition, Step, UseCase } from 'casework';
import { taking, thrownBy } from './support';

const shown = (value) => `${inspect(value, { depth: 20 })} ${JSON.stringify(value)}`;

/** All that an outcome offers to a log or a client. */
function published(outcome): string {
  const { errors, subject } = Object(outcome.value);
  return [outcome, outcome.transitions, errors, subject, outcome.isSuccess() || thrownBy(() => outcome.unwrap())]
    .map(shown)
    .join();
}

class Card extends Attributes {
  @Attribute(String) holder!: string;
  @Attribute(String, { secret: true })
  @Expose({ name: 'card_number' })
  @MinLength(4, { message: '$value is short' })
  number!: string;
}

class Login extends Attributes {
  @Attribute(String) @IsEmail() email!: string;
  @Attribute(String, { secret: true, trim: true })
  @MinLength(16, { message: ({ value, object }) => `${value} is short in ${JSON.stringify(object)}` })
  password!: string;
  @Attribute([Card], { optional: true }) cards?: Card[];
  @Attribute(Kind.Integer, { optional: true, secret: true }) @Equals(1, { message: 'not $value' }) code?: number;
}

@UseCase()
class SignIn {
  @Attribute(String) @IsEmail() email!: string;
  @Attribute(String, { secret: true }) @MinLength(16, { message: '$value is short' }) password!: string;
  @Attribute([Card], { optional: true }) cards?: Card[];

  @PreCondition() open(_input, { ending }) {
    return ending !== 'refused';
  }

  @Step() check(input, { ending }) {
    return ending === 'failure' ? failure('denied', { ...input }) : { ...input };
  }
}

describe('a secret attribute', () => {
  const login = Login.from({ email: 'a@example.com', password: 'correct horse battery' });

  it('is there for the code that needs it', () => expect(login.password).toBe('correct horse battery'));

  it('is masked in a log and left out of JSON', () => {
    expect(inspect(login)).toBe("Login { email: 'a@example.com', password: '[secret]' }");
    expect(JSON.stringify({ login })).toBe('{"login":{"email":"a@example.com"}}');
  });

  it('is nowhere when an e-mail beside it is bad', () => {
    const outcome: any = executeSync(SignIn, { email: 'bad', password: login.password });
    expect(outcome.value.subject).toEqual({ email: 'bad' });
    expect(outcome.transitions[0].input).toEqual({ email: 'bad', password: '[secret]' });
    expect(published(outcome)).not.toContain('horse');
  });
});

describe('whatever is sent, a secret', () => {
  const MARK = 'QZXJ';
  const text = fc.tuple(fc.string({ maxLength: 12 }), fc.string({ maxLength: 12 })).map((ends) => ends.join(MARK));
  const secret = fc.oneof(text, text, text, fc.array(text, { maxLength: 2 }), fc.record({ inner: text }));
  const card = fc.record({ holder: fc.constantFrom('Ada', null), card_number: secret });
  const input = fc.record(
    {
      email: fc.constantFrom('a@example.com', 'a@example.com', 'bad'),
      password: secret,
      code: secret,
      cards: fc.oneof(card, fc.array(card, { maxLength: 2 })),
    },
    { requiredKeys: ['email', 'password'] },
  );
  const ending = fc.constantFrom('success', 'failure', 'refused');
  const settings = { seed: 3, numRuns: 150 };

  it.each([
    ['a use case', SignIn],
    ['a use case with an input class', taking(Login)],
    ['a flow', flow([SignIn, taking(Login)])],
  ])('of %s is in no error, JSON, log or transition', (_, useCase) =>
    fc.assert(
      fc.property(input, ending, (given, ending) => {
        expect(published(executeSync(useCase, given, { ending }))).not.toContain(MARK);
      }),
      settings,
    ),
  );

  it('of a value object is in no error, JSON, log or difference', () => {
    const before = Login.from({
      email: 'b@example.com',
      password: MARK.repeat(4),
      cards: { holder: 'Eve', card_number: MARK },
    });
    fc.assert(
      fc.property(input, (given) => {
        const after = Login.errorsOf(given).length === 0 ? Login.from(given) : undefined;
        const views = after ? [after, after.attributes(), before.diff(after)] : [thrownBy(() => Login.from(given))];
        expect(shown(views)).not.toContain(MARK);
      }),
      settings,
    );
  });
});
