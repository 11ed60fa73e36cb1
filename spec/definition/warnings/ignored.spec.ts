import { jest } from '@jest/globals';
import {
  Attribute,
  Attributes,
  Engine,
  execute,
  failure,
  flow,
  Input,
  Kind,
  PreCondition,
  Step,
  UseCase,
  Validate,
} from 'casework';
import { IsEmail, MinLength, ValidateNested, ValidatePromise } from 'class-validator';
import { container } from 'tsyringe';
import { z } from 'zod';
import { collectWarnings, refusals } from './support';

const emitted = collectWarnings();
const strict = new Engine({ strict: true });

class Acts {
  @Step() act() {}
}

class Open {
  satisfied() {
    return true;
  }
}

class Article {
  @MinLength(5, { groups: ['publish'] }) title = 'Hi';
}

/** A use case with these options, and these decorators on its member `x`. */
function build(options: object, name = 'x', ...decorators: any[]) {
  class Case extends Acts {}
  for (const decorate of decorators) decorate(Case.prototype, name);
  UseCase(options)(Case);
  return Case;
}

function validating(value: unknown, ...validators: any[]) {
  @UseCase()
  class Publish {
    @Validate(...validators)
    @Step({ builder: () => value })
    publish() {}
  }
  return Publish;
}

describe('ignoredCheck', () => {
  it('is a member of a class that is not called as a use case', () => {
    class Address {
      @Attribute(String) @Validate(() => []) city!: string;
    }
    class Form {
      @Attribute(Address) address!: Address;
      @PreCondition() open() {}
    }
    class Guarded extends Open {
      @PreCondition() first() {}
    }
    expect(refusals(build({}, 'input', Input(Form)))).toEqual(['ignoredCheck Form.open', 'ignoredCheck Address.city']);
    expect(refusals(build({}, 'x', PreCondition(Guarded)))).toEqual(['ignoredCheck Guarded.first']);
  });

  it('is emitted at once for a value object, which no engine may ever see', () => {
    class Money extends Attributes {
      @Attribute(Number) @Validate(() => []) cents!: number;
    }
    expect(Money.from({ cents: 1 }).cents).toBe(1);
    expect(emitted).toEqual([expect.stringMatching(/^ignoredCheck: Money\.cents: .* from 'class-validator'/)]);
  });

  it("is what only the container's subclass declares", async () => {
    @UseCase()
    class Invite extends Acts {
      @Attribute(String) email!: string;
    }
    @UseCase({ transaction: true })
    class Guarded extends Invite {
      @PreCondition() adminRequired() {}
      @IsEmail() declare email: string;
    }
    class Faked extends Invite {
      override act() {}
    }
    const giving = (useClass) => ({ container: container.createChildContainer().register(Invite, { useClass }) });
    expect(refusals(Invite, giving(Guarded))).toEqual([
      'ignoredCheck Guarded.adminRequired',
      'ignoredCheck Guarded.email',
      'ignoredCheck Guarded',
    ]);
    await expect(strict.execute(Invite, { email: 'a' }, {}, giving(Guarded))).rejects.toThrow('Guarded.adminRequired');
    expect((await strict.execute(Invite, { email: 'a' }, {}, giving(Faked))).type).toBe('ok');
  });

  it('is a method in the place of a field', () => {
    @UseCase()
    class Parent extends Acts {
      @PreCondition() open!: Open;
    }
    @UseCase()
    class Child extends Parent {
      override open() {}
    }
    expect(refusals(Child)).toEqual(['ignoredCheck Child.open']);
  });

  it("is a class that is named for a field which a parent has filled with another's instance", () => {
    class Closed extends Open {}
    @UseCase()
    class Parent extends Acts {
      @PreCondition() open = new Open();
    }
    @UseCase()
    class Child extends Parent {
      @PreCondition(Closed) declare open: Closed;
    }
    expect(refusals(Child)).toEqual(['ignoredCheck Child.open']);
  });

  it("is not a field that a subclass decorates in the place of its parent's method", async () => {
    class Parent extends Acts {
      @PreCondition() open() {
        return false;
      }
    }
    @UseCase()
    class Child extends Parent {
      @PreCondition(Open) declare open: any;
    }
    expect((await strict.execute(Child)).type).toBe('ok');
  });

  it('is a value in the field of a step that is a use case, and a flow that is extended', () => {
    const Inner = build({});
    @UseCase()
    class Filled {
      @Step(Inner) inner = new Engine().runner(Inner);
    }
    @UseCase()
    class Heir extends flow([Inner]) {
      @Step() act() {}
    }
    expect([Filled, Heir].map((each) => refusals(each))).toEqual([
      ['ignoredCheck Filled.inner'],
      ['ignoredCheck Heir'],
    ]);
  });

  it('is a method that a mixin copied without its decorator', () => {
    class Authorising {
      @PreCondition() userRequired() {}
    }
    const Case = build({});
    Object.assign(Case.prototype, { userRequired: Authorising.prototype.userRequired });
    expect(refusals(Case)).toEqual(['ignoredCheck Case.userRequired']);
  });

  it('is a member that another copy of Casework decorated', () => {
    let other;
    jest.isolateModules(() => void (other = require('casework')));
    class Authorised {
      @other.PreCondition() userRequired() {}
    }
    @UseCase()
    class Rename extends Authorised {
      @Step() rename() {}
    }
    expect(refusals(Rename)).toEqual(['ignoredCheck Authorised.userRequired']);
  });

  it('is a failure that a builder returns', () =>
    expect(strict.execute(validating(failure('gone'), () => []))).rejects.toThrow('its builder returned a failure'));

  it('is @ValidateNested on plain data', () =>
    expect(refusals(build({}, 'x', Attribute([Kind.Object]), ValidateNested()))).toEqual(['ignoredCheck Case.x']));

  it('is @ValidatePromise', () =>
    expect(refusals(build({}, 'x', Attribute(Promise), ValidatePromise()))).toEqual(['ignoredCheck Case.x']));

  class RulesAndMethod {
    @MinLength(5) title!: string;
    validate() {}
  }
  class RulesAndField {
    @MinLength(5) title!: string;
    validate = () => [];
  }

  it.each([RulesAndMethod, RulesAndField, Article, class Empty {}])(
    'is the validator %p, known from the class',
    (type) => expect(refusals(validating({}, type))).toEqual(['ignoredCheck Publish.publish']),
  );

  it.each([
    ['a plain object', {}, []],
    ['a list of them', [{}], []],
    ['only rules of a group', new Article(), []],
    ['a misspelt group', new Article(), [{ groups: ['publsh'] }]],
    ['an empty class', {}, [class Empty {}]],
  ])('is a validator that meets %s, known in the call', async (_, value, validators) => {
    const Publish = validating(value, ...validators);
    await expect(strict.execute(Publish)).rejects.toThrow(/Publish\.publish: .* checks nothing/);
    expect((await new Engine().execute(Publish)).type).toBe('ok');
    expect(emitted).toEqual([expect.stringMatching(/^ignoredCheck: /)]);
  });

  it('is no validator that has a rule to run, or nothing to run it on', async () => {
    abstract class Token {}
    const tokens = container.createChildContainer().register(Token as never, { useValue: { validate: () => [] } });
    const cases = [validating([new Article()], { groups: ['publish'] }), validating([]), validating({}, Token)];
    const outcomes = await Promise.all(cases.map((each) => strict.execute(each, {}, {}, { container: tokens })));
    expect(outcomes.map(({ type }) => type)).toEqual(['validationFailed', 'ok', 'ok']);
  });
});

describe('ignoredOption', () => {
  const schema = Input(z.object({}));
  const twice = build({ transaction: true });
  UseCase()(twice);

  it.each([
    ['@UseCase twice', twice, 'Case'],
    ['@Attribute twice', build({}, 'x', Attribute(String, { secret: true }), Attribute(String)), 'Case.x'],
    ['a second pre-condition', build({}, 'x', (PreCondition as any)(Open, Open)), 'Case.x'],
    ['options of a pre-condition', build({}, 'x', (PreCondition as any)(Open, { with: {} })), 'Case.x'],
    ['an option beside groups', validating({}, { groups: ['a'], each: true }), 'Publish.publish'],
    ['a text for a boolean', build({ safe: 'false' }), 'Case'],
    ['the same on an attribute', build({}, 'x', Attribute(String, { optional: 'no' } as never)), 'Case.x'],
    ['an undefined predicate', build({}, 'x', Attribute(String, { accept: undefined })), 'Case.x'],
    ['an undefined whitelist', flow([build({})], { name: 'Flow', input: undefined }), 'Flow'],
    ['an undefined output', flow([build({})], { name: 'Flow', output: undefined }), 'Flow'],
    ['unknownKeys with no input', build({ unknownKeys: 'reject' }), 'Case'],
    ['unknownKeys with a schema', build({ unknownKeys: 'reject' }, 'input', schema), 'Case'],
    ['validate with a schema', build({ validate: false }, 'input', schema), 'Case'],
    ['validate on a flow with no input', flow([build({})], { name: 'Flow', validate: false }), 'Flow'],
  ])('is %s', (_, useCase, place) => expect(refusals(useCase)).toEqual([`ignoredOption ${place}`]));

  it("is not a parent's option that one subclass has no use for", () => {
    @UseCase({ unknownKeys: 'reject' })
    class Base {}
    @UseCase()
    class Ping extends Base {
      @Step() ping() {}
    }
    expect(refusals(Ping)).toEqual([]);
  });

  const db = { transaction: (..._args) => undefined };
  const serializable = { isolationLevel: 'serializable' };
  const Transfer = build({ transaction: serializable });

  it('is the isolation level of a transaction that joins a weaker one', () => {
    const within = (transaction) => refusals(flow([flow([Transfer])], { name: 'Pay', transaction }), db);
    expect([true, { isolationLevel: 'read committed' }].map(within).flat()).toEqual(Array(2).fill('ignoredOption Pay'));
    expect([false, { ...serializable, timeout: 1 }].map(within).flat()).toEqual([]);
  });

  it('is the same in a call that a step starts, which is refused before the commit', async () => {
    const starting = (transaction) => {
      @UseCase({ transaction })
      class Pay {
        @Step() start(_input, _context, parent) {
          return execute(Transfer, {}, {}, { parent });
        }
      }
      return new Engine({ strict: true, transaction: (work) => work(undefined) }).execute(Pay);
    };
    await expect(starting(true)).rejects.toThrow('Pay: Case joins its transaction');
    expect((await starting({ ...serializable })).type).toBe('ok');
  });

  it("is an isolation level that the engine's function does not take", () => {
    const deaf = [
      (work) => db.transaction(work),
      async function begin(work) {
        return db.transaction(work);
      },
    ];
    const sound = [(work, options = {}) => db.transaction(work, options), db.transaction.bind(db), (work) => work(0)];
    expect(deaf.flatMap((transaction) => refusals(Transfer, { transaction }))).toEqual(
      Array(2).fill('ignoredOption Case'),
    );
    expect(sound.flatMap((transaction) => refusals(Transfer, { transaction }))).toEqual([]);
  });
});
