import { inspect } from 'node:util';
import { Attribute, executeSync, explain, flow, Step, UseCase, Validate } from 'casework';
import { Type } from 'class-transformer';
import { MinLength } from 'class-validator';

const password = 'hunter22';
const shown = (outcome) => JSON.stringify(outcome) + inspect(outcome) + inspect(outcome.transitions, { depth: null });

@UseCase()
class SignIn {
  @Attribute({ secret: true }) password!: string;
  @Step() signIn() {}
}

describe('a secret stays out of', () => {
  it("the message of a flow's whitelist, which does not itself call it secret", () => {
    class Form {
      @MinLength(20, { message: '$value is short' }) password!: string;
    }
    const outcome = executeSync(flow([SignIn], { input: Form }), { password });
    expect(outcome.value).toMatchObject({ errors: [{ message: '[secret] is short' }] });
    expect(shown(outcome)).not.toContain(password);
  });

  it('what a member throws before the one that declares it has run', () => {
    @UseCase()
    class Audit {
      @Step() audit(input) {
        throw { text: `cannot log ${input.password}`, stack: 'at audit' };
      }
    }
    const outcome = executeSync(flow([Audit, SignIn], { safe: true }), { password });
    expect(outcome.toJSON().value).toEqual({ exception: { text: 'cannot log [secret]' } });
    expect(inspect(outcome)).not.toContain(password);
  });

  it('the message of a rule on a copy of it under another name', () => {
    class Strong {
      @MinLength(20, { message: ({ value }) => `${value} is short` }) plain!: string;
    }
    @UseCase()
    class Hash extends SignIn {
      @Validate(Strong) @Step({ builder: (input: SignIn) => ({ plain: input.password }) }) hash() {}
    }
    const outcome = executeSync(Hash, { password });
    expect(outcome.value).toMatchObject({ errors: [{ message: '[secret] is short' }] });
    expect(shown(outcome)).not.toContain(password);
  });
});

it('leaves a message alone that quotes no value, whatever the secret is', () => {
  @UseCase()
  class SignUp extends SignIn {
    @MinLength(20) @MinLength(30, { message: 'password is short' }) declare password: string;
  }
  const { errors } = executeSync(SignUp, { password: 'password' }).value as any;
  expect(errors.map(({ message }) => message)).toEqual([
    'password is short',
    'password must be longer than or equal to 20 characters',
  ]);
});

it('explains a name as secret when it is so in any class that a discriminator may pick', () => {
  class Card {
    @Attribute({ secret: true }) number!: string;
  }
  class Invoice {
    @Attribute() number!: string;
  }
  const subTypes = [Card, Invoice].map((value) => ({ name: value.name, value }));
  @UseCase()
  class Pay {
    @Attribute() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) by!: Card | Invoice;
    @Step() pay() {}
  }
  expect(explain(Pay).attributes[0].attributes).toMatchObject([{ name: 'number', secret: true }]);
});
