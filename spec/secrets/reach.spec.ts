// How far masking reaches: to every form of a secret, and to nothing else.
import {
  all,
  Attribute,
  execute,
  executeSync,
  failure,
  Outcome,
  PreCondition,
  Step,
  UseCase,
  Validate,
  type Call,
} from 'casework';
import { toHttp } from 'casework/http';
import { Min, Validate as Rule, ValidatorConstraint } from 'class-validator';
import { inspect } from 'node:util';
import { z } from 'zod';
import { collectWarnings } from '../definition/warnings/support';

/** A use case with one secret attribute of this name. */
function keeping(name: string, step: (input: any, call: Call) => unknown, type: any = String): any {
  @UseCase({ safe: true })
  class Keeper {
    @Step() go(input: unknown, _context: unknown, call: Call): any {
      return step(input, call);
    }
  }
  (Attribute as any)(type, { secret: true })(Keeper.prototype, name);
  return Keeper;
}

const raise = (message: string): never => {
  throw new Error(message);
};
const bodyOf = (outcome: any) => JSON.parse(toHttp(outcome).body as string);
const messageOf = (outcome: any) => outcome.toJSON().value.exception.message;

describe.each(['code', 'message', 'value', 'path', 'errors', 'exception', 'name', 'status', 'type'])(
  'a secret named %s',
  (name) => {
    const given = { [name]: 'hunter22' };

    it('leaves errors and exceptions whole', () => {
      const errors = [{ path: name, code: 'required', message: `${name} is required` }];
      const invalid = executeSync(
        keeping(name, () => 1),
        {},
      );
      expect(JSON.parse(JSON.stringify(invalid)).value).toEqual({ errors });
      expect(bodyOf(invalid).errors).toEqual(errors);
      expect(invalid.transitions[0]!.value).toEqual({ errors });
      const thrown = executeSync(
        keeping(name, () => raise('no hunter22')),
        given,
      );
      expect(thrown.toJSON().value).toEqual({ exception: { name: 'Error', message: 'no [secret]' } });
    });

    it('leaves the outcomes of all whole, and is still left out of their values', () => {
      const outcome = executeSync(all([keeping(name, (input) => ({ ...input, id: 1 }))]), given);
      const listed = [{ status: 'success', type: 'ok', value: { id: 1 } }];
      expect([outcome.toJSON().value, bodyOf(outcome)]).toEqual([listed, listed]);
    });

    it("leaves a pre-condition's name, and a failure's flag", () => {
      @UseCase()
      class Guarded extends keeping(name, () => 1) {
        @PreCondition() never() {
          return false;
        }
      }
      expect(executeSync(Guarded as any, given).toJSON().value).toEqual({ name: 'never' });
      expect(
        executeSync(
          keeping('pin', () => failure('pin')),
          { pin: '1' },
        ).toJSON().value,
      ).toEqual({ pin: true });
    });
  },
);

describe('a key that only has the name of a secret', () => {
  const warnings = collectWarnings();

  it('is left out with a warning, which the secret itself does not get', () => {
    const Echo = keeping('number', ({ number }) => ({ card: { number } }));
    expect(executeSync(Echo, { number: '4242' }).toJSON().value).toEqual({ card: {} });
    expect(warnings).toEqual([]);

    const Order = keeping('number', () => ({ order: { number: 'A-7' } }));
    expect(bodyOf(executeSync(Order, { number: '4242' }))).toEqual({ order: {} });
    expect(warnings).toEqual([expect.stringMatching(/^hiddenKey: Keeper.go: the key "number"/)]);
    expect(JSON.stringify(warnings)).not.toContain('A-7');
  });
});

describe('a message that was not given the secret', () => {
  @ValidatorConstraint()
  class Positive {
    validate = (value: number) => value > 0;
    defaultMessage = () => 'must be at least 1';
  }
  const message = 'must be at least 1';

  it.each([
    ['a function', Min(1, { message: () => message }), []],
    ['a text with $value', Min(1, { message: `$value: ${message}` }), []],
    ['a custom rule', Rule(Positive), []],
    ['a validator', () => {}, [() => [{ path: 'count', code: 'min', message }]]],
    ['a schema', () => {}, [z.object({ count: z.number().min(1, message) })]],
  ])('is left as it is: %s', (_, rule: any, validators: any[]) => {
    @UseCase()
    class Pay {
      @Attribute(String, { secret: true }) readonly pin!: string;
      @Attribute(Number) @rule readonly count!: number;
      @Validate(...validators) @Step() pay() {}
    }
    expect((executeSync(Pay, { pin: '1', count: 0 }).value as any).errors[0].message).toContain(message);
  });
});

describe("a secret in an error's message is masked", () => {
  const secret = `it's "a" \\ b&c <é>\n😀`;
  it.each([
    ['JSON', (text: string) => JSON.stringify({ text })],
    ['JSON inside JSON', (text: string) => JSON.stringify(JSON.stringify({ text }))],
    ['a URL', (text: string) => `/?text=${encodeURIComponent(text)}`],
    ['a form', (text: string) => `${new URLSearchParams({ text })}`],
    ['JSON inside a URL', (text: string) => encodeURIComponent(JSON.stringify({ text }))],
    ['SQL', (text: string) => `values ('${text.replaceAll("'", "''")}')`],
    ['util.inspect', (text: string) => inspect({ text })],
  ])('inside %s', (_, write) => {
    const outcome = executeSync(
      keeping('key', ({ key }) => raise(write(key))),
      { key: secret },
    );
    const unquoted = (text: string) => text.replace(/[\\'`]/g, '');
    expect(unquoted(messageOf(outcome))).toBe(unquoted(write('SECRET').replace('SECRET', '[secret]')));
  });

  it('when it is one of 3,000', () => {
    const keys = Array.from({ length: 3_000 }, (_, index) => `key-${index}!`);
    const outcome = executeSync(
      keeping('keys', () => raise(`bad ${keys[1_500]} and ${keys[2_999]}`), [String]),
      { keys },
    );
    expect(messageOf(outcome)).toBe('bad [secret] and [secret]');
  });

  it('when it is that of one of 10,000 calls with a parent', async () => {
    const Child = keeping('token', () => 1);
    @UseCase({ safe: true })
    class Many {
      @Step() go(_input: unknown, _context: unknown, parent: Call) {
        for (let index = 0; index < 10_000; index++)
          executeSync(Child, { token: `token-${index}!` }, {}, { parent }).unwrap();
        raise('bad token-5000!');
      }
    }
    expect(messageOf(await execute(Many))).toBe('bad [secret]');
  });
});

describe('one error that many calls throw', () => {
  it('keeps the secret that its message quotes, and forgets those of earlier callers', () => {
    const cached = new Error('cannot connect as token-0!');
    @UseCase()
    class Connect {
      @Attribute(String, { secret: true }) readonly token!: string;
      @Step() connect() {
        throw cached;
      }
    }
    for (let index = 0; index < 1_000; index++)
      expect(() => executeSync(Connect, { token: `token-${index}!` })).toThrow();
    expect(Outcome.scrub(cached, `${cached.message}, token-500!, token-999!`)).toBe(
      'cannot connect as [secret], token-500!, [secret]',
    );
  });
});
