// What docs/from-ruby.md says under "What differs".
import {
  Attribute,
  Attributes,
  Engine,
  execute,
  executeSync,
  failure,
  Kind,
  Maybe,
  PreCondition,
  Step,
  success,
  UseCase,
  Validate,
} from 'casework';
import { IsEmail, Min } from 'class-validator';
import { Readable } from 'node:stream';
import { container } from 'tsyringe';

/** A use case with these functions as its steps. */
function doing(steps: ((...args: any[]) => unknown)[], options = {}): any {
  class Doing {}
  steps.forEach((step, index) => {
    Doing.prototype[`step${index}`] = step;
    (Step() as any)(Doing.prototype, `step${index}`);
  });
  UseCase(options)(Doing);
  return Doing;
}

const boom = () => {
  throw new Error('boom');
};

@UseCase({ validate: false })
class Double {
  @Attribute(Number) @Min(5) n!: number;
  @Attribute(Kind.Any, { accept: Kind.Number, optional: true }) exact?: number;

  @Step() double() {
    return { n: this.n * 2 };
  }
}

describe('use_case, u-case and u-service', () => {
  it('attributes are converted and required, with validation off too', () => {
    const inputs = [{ n: '2' }, { n: 'two' }, {}, { n: 2, exact: '2' }];
    const types = inputs.map((input) => executeSync(Double, input).type);
    expect(types).toEqual(['ok', 'validationFailed', 'validationFailed', 'validationFailed']);
    expect(() => new Engine({ validate: false } as never)).toThrow('there is no option "validate"');
  });

  it('only its own hook sees an exception', () => {
    @UseCase()
    class Guarded {
      @PreCondition() open() {
        return boom();
      }
      @Step() act() {}
    }
    for (const outcome of [executeSync(Guarded), executeSync(doing([boom], { safe: true }))] as any[]) {
      const fired = [];
      outcome
        .onPreConditionFailed(boom)
        .onFailure(boom)
        .onException(({ message }) => fired.push(message));
      expect([fired, outcome.value.exception.message]).toEqual([['boom'], 'boom']);
      expect(() => outcome.when('failure', () => 0).otherwise(() => 0)).toThrow('boom');
    }
  });

  it('a hook needs a function, which gets the value and the outcome', () => {
    const outcome: any = executeSync(Double, { n: 2 });
    const given = [];
    outcome.onSuccess((...args) => given.push(...args));
    expect(given).toEqual([{ n: 4 }, outcome]);
    expect([outcome.useCase, outcome.transitions[0].input]).toEqual([Double, { n: 2 }]);
    expect(() => outcome.onSuccess()).toThrow();
  });

  it('undefined is not fed on, and null is', () => {
    const fed = (value) => executeSync(doing([() => 1, () => value, (last) => ({ last })])).value;
    expect([fed(undefined), fed(null)]).toEqual([{ last: 1 }, { last: null }]);
  });

  it('an instance is neither a use case nor a validator, and a function is no next use case', async () => {
    @UseCase()
    class Checked {
      @Validate({ validate: () => [] } as never) @Step() act() {}
    }
    expect(() => executeSync(Checked)).toThrow('@Validate was given a plain object');
    expect(() => executeSync(new Double() as never)).toThrow('Pass the class itself');
    const first: any = executeSync(Double, { n: 2 });
    expect((await first.andThen(Double)).value).toEqual({ n: 8 });
    await expect(first.andThen(() => 1)).rejects.toThrow('is a function');
  });

  it('endings take a type or an object', () => {
    for (const args of [[], [4]]) expect(() => (success as any)(...args)).toThrow('takes a type or an object');
    const error = new Error('boom');
    const outcome: any = executeSync(doing([() => failure('declined', error)])).onException(boom);
    expect([failure('some text').type, outcome.type, outcome.value]).toEqual(['some text', 'declined', error]);
  });

  it("no step fills the class's attributes, and an inner call gets only what it is passed", async () => {
    @UseCase()
    class Late {
      @Attribute(Number) n!: number;
      @Step(doing([() => ({ n: 1 })])) first;
    }
    const calling = (pass) => doing([(_input, _context, call) => execute(Double, pass(call), {}, { parent: call })]);
    const outcomes = [
      execute(Late, {} as never),
      ...[() => ({}), ({ data }) => data].map((pass) => execute(calling(pass), { n: 1 })),
    ];
    expect((await Promise.all(outcomes)).map(({ type }) => type)).toEqual([
      'validationFailed',
      'validationFailed',
      'ok',
    ]);
  });

  it('a use case is mocked by a subclass, and not by an instance', () => {
    class Fake extends Double {
      override double() {
        return { n: 0 };
      }
    }
    const twice = (provider) => {
      const options = { container: container.createChildContainer().register(Double, provider) };
      return [1, 2].map((n) => executeSync(Double, { n }, {}, options).value);
    };
    expect(twice({ useClass: Fake })).toEqual([{ n: 0 }, { n: 0 }]);
    expect(() => twice({ useValue: new Fake() })).toThrow('the same instance twice');
  });
});

describe('u-attributes', () => {
  const adult = { accept: (age: number) => age >= 18, message: 'too young' };
  class Person extends Attributes {
    @Attribute(String) @IsEmail() email!: string;
    @Attribute(Number, { ...adult, optional: true }) age?: number;
    @Attribute(String, { nullable: true }) nick!: string | null;
    @Attribute(String, { default: (raw) => Object.keys(raw).join() }) keys!: string;
  }
  const faults = (source) => Person.errorsOf(source).map(({ path, code }) => `${path} ${code}`);

  it('null is left out, a default sees the whole input, and an unset attribute has no key', () => {
    expect(new Person().email).toBeUndefined();
    expect(faults({ email: null })).toEqual(['email required', 'nick required']);
    const person = Person.from({ email: 'a@example.com', nick: null });
    expect(person.attributes()).toStrictEqual({ email: 'a@example.com', nick: null, keys: 'email,nick' });
  });

  it('a method is not called, and all faults come at once', () => {
    expect(faults({ email: 'a', age: 1, nick: () => 'a' })).toEqual(['email isEmail', 'age rejected', 'nick type']);
    expect(() => Person.from({ age: 1 })).toThrow('too young');
  });

  it.each([Date, 'empty?'])('accept refuses %p', (accept) => {
    class Wrong extends Attributes {
      @Attribute(Kind.Any, { accept } as never) value!: unknown;
    }
    expect(() => Wrong.from({})).toThrow('takes a predicate or a Kind');
  });
});

it('kind', () => {
  expect([Kind.String.assert(1, { or: 2 }), Kind.String.assert(1, { or: null })]).toEqual([2, null]);
  expect(() => Kind.Number.assert('hunter2')).toThrow(/but is a string\.$/);
  const no = [Kind.subclassOf(Date).is(1), Kind.Integer.is(1n), Kind.Number.is(1n), Kind.Object.is(new (class {})())];
  const yes = [Kind.respondingTo('next').is([].keys()), Kind.of(Readable).is(Readable.from([])), Object.isFrozen(Kind)];
  expect([no.includes(true), yes.includes(false)]).toEqual([false, false]);
  const text = Maybe.of('abc');
  expect(['then' in text, text.try('length').isNone(), text.dig('length').value]).toEqual([false, true, 3]);
  expect(Maybe.none().valueOr(() => boom)).toBe(boom);
});
