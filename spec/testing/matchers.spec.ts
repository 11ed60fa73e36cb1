import { stripVTControlCharacters } from 'node:util';
import { all, Attribute, Engine, execute, executeSync, failure, PreCondition, Step, success, UseCase } from 'casework';
import { matchers } from 'casework/testing';
import { MinLength } from 'class-validator';

expect.extend(matchers);

const PASSWORD = 'correct-horse';

@UseCase({ safe: true })
class Register {
  @Attribute(String) @MinLength(3) name;
  @Attribute(String, { secret: true }) @MinLength(8) password;

  @PreCondition() open(_input, { closed, broken }) {
    if (broken) throw new Error('no database');
    return !closed;
  }

  @Step() reserve() {
    return success('reserved', { name: this.name, password: this.password });
  }

  @Step() create() {
    if (this.name === 'root') return failure('nameTaken', { name: this.name, given: this.password });
    if (this.name === 'boom') throw new Error(`could not hash ${this.password}`);
    return { name: this.name, password: this.password };
  }
}

@UseCase()
class Echo {
  @Step() echo({ value }) {
    return value;
  }
}

const register = (name, context = {}) => executeSync(Register, { name, password: PASSWORD }, context);
const echo = (value) => executeSync(Echo, { value });

function missOf(assertion) {
  try {
    assertion();
  } catch (error) {
    return stripVTControlCharacters(error.message);
  }
  throw new Error('The assertion passed.');
}

describe('which endings match', () => {
  const outcomes = {
    success: register('ada'),
    nameTaken: register('root'),
    thrown: register('boom'),
    invalid: executeSync(Register, { name: 'x' }),
    refused: register('ada', { closed: true }),
    outage: register('ada', { broken: true }),
  };

  it.each([
    ['toSucceed', [], ['success']],
    ['toSucceed', [{ name: 'ada', password: PASSWORD }], ['success']],
    ['toSucceed', [expect.objectContaining({ name: 'ada' })], ['success']],
    ['toSucceed', [{ name: 'ada' }], []],
    ['toSucceed', [undefined], []],
    ['toFail', ['nameTaken'], ['nameTaken']],
    ['toFail', ['nameTaken', { name: 'root', given: expect.any(String) }], ['nameTaken']],
    ['toFail', ['nameTaken', { name: 'other' }], []],
    ['toFail', ['exception', { exception: expect.any(Error) }], ['thrown']],
    ['toFail', ['validationFailed'], ['invalid']],
    ['toFail', ['open'], []],
    ['toFail', ['ok'], []],
    ['toFailPreCondition', ['open'], ['refused']],
    ['toFailPreCondition', ['exception'], ['outage']],
    ['toFailPreCondition', ['nameTaken'], []],
    ['toBeInvalid', [], ['invalid']],
    ['toBeInvalid', ['name'], ['invalid']],
    ['toBeInvalid', ['password', 'required'], ['invalid']],
    ['toBeInvalid', [undefined, 'minLength'], ['invalid']],
    ['toBeInvalid', ['name', 'required'], []],
    ['toBeInvalid', [''], []],
  ])('%s(...%j) matches %j, and .not the rest', (matcher, args, matching) => {
    for (const [name, outcome] of Object.entries(outcomes)) {
      const [plain, negated] = [expect(outcome), expect(outcome).not];
      const [passing, missing] = matching.includes(name) ? [plain, negated] : [negated, plain];
      passing[matcher](...args);
      expect(missOf(() => missing[matcher](...args))).toContain(`${outcome.status} '${outcome.type}'`);
    }
  });

  it('compares as toEqual does', () => {
    expect(echo({ tags: new Set([1]), at: new Date(0) })).toSucceed({ tags: new Set([1]), at: new Date(0) });
    expect(echo(new Set([1]))).not.toSucceed(new Set([2]));
    expect(echo(undefined)).toSucceed(undefined);
  });

  it("uses the project's own equality testers", () => {
    expect.addEqualityTesters([(a, b) => (a?.cents === undefined || !b ? undefined : a.cents === b.cents)]);
    expect(echo({ cents: 5, label: 'a' })).toSucceed({ cents: 5, label: 'b' });
  });

  it('works after .resolves', () => expect(execute(Echo, { value: 1 })).resolves.toSucceed(1));
});

describe('a miss', () => {
  it('prints the ending that came, and the steps that led to it', () => {
    expect(missOf(() => expect(register('root')).toSucceed())).toBe(
      [
        'Expected: a success',
        "Received: Outcome(failure 'nameTaken' at Register.create) { name: 'root', given: '[secret]' }",
        '',
        'Steps:',
        "  1. Register.reserve: success 'reserved' { name: 'root', password: '[secret]' }",
        "  2. Register.create: failure 'nameTaken' { name: 'root', given: '[secret]' }",
      ].join('\n'),
    );
  });

  it('says what .not ruled out', () => {
    expect(missOf(() => expect(echo(1)).not.toSucceed(1))).toContain('Expected: not a success with this value');
  });

  it('shows a difference however deep it lies', () => {
    const deep = (n) => ({ a: { b: { c: [0, 1, 2, 3, 4, 5, { n }] } } });
    expect(missOf(() => expect(echo(deep(1))).toSucceed(deep(2)))).toMatch(/^- +n: 2\n\+ +n: 1$/m);
  });

  it('says so when only a secret differs', () => {
    const miss = missOf(() => expect(register('ada')).toSucceed({ name: 'ada', password: 'another' }));
    expect(miss).toContain('They differ in a secret');
  });

  it('shows where an exception was thrown', () => {
    expect(missOf(() => expect(register('boom')).toSucceed())).toMatch(/could not hash \[secret]\n +at .*\.spec\.ts/);
  });

  it('needs no transitions', () => {
    const outcome = new Engine({ transitions: false }).executeSync(Echo, { value: 1 });
    expect(missOf(() => expect(outcome).toBeInvalid('name', 'required'))).toBe(
      "Expected: a validation error 'required' at 'name'\nReceived: Outcome(success 'ok' at Echo.echo) 1",
    );
  });

  it.each([
    ['another ending', () => expect(register('ada')).toFail('nameTaken')],
    ['another value', () => expect(register('ada')).toSucceed({ name: 'bob', password: PASSWORD })],
    ['a partial value', () => expect(register('ada')).toSucceed(expect.objectContaining({ password: PASSWORD, a: 1 }))],
    ['a secret under another key', () => expect(register('root')).toFail('nameTaken', {})],
    ['an exception', () => expect(register('boom')).toFail('exception', {})],
    ['invalid input', () => expect(register('x')).toSucceed()],
    ['.not', () => expect(register('ada')).not.toSucceed({ name: 'ada', password: PASSWORD })],
    ['all', () => expect(executeSync(all([Register]), { name: 'root', password: PASSWORD })).toSucceed([])],
    ['no outcome', () => expect({ password: PASSWORD }).toSucceed()],
  ])('holds no secret: %s', (_name, assertion) => expect(missOf(assertion)).not.toContain(PASSWORD));
});

describe('misuse fails under .not as well', () => {
  it('a forgotten await', () => {
    expect(() => expect(execute(Echo, {})).not.toSucceed()).toThrow('expect(await execute(…))');
  });

  it('a look-alike', () => {
    expect(() => expect({ status: 'failure' }).not.toSucceed()).toThrow('takes an outcome');
  });

  it('no name', () => {
    expect(() => expect(echo(1)).not.toFail()).toThrow("the failure's type");
    expect(() => expect(echo(1)).not.toFailPreCondition(Register)).toThrow("the member's name");
  });
});
