import { inspect } from 'node:util';
import { all, Attribute, DefinitionError, Engine, execute, executeSync, failure, flow, grant } from 'casework';
import { PreCondition, refuse, Step, UseCase, Validate, type Runner } from 'casework';

const ada = { id: 1 };

class UserRequired {
  satisfied(_input: unknown, { user }: { user?: object }) {
    return user ? grant({ user }) : false;
  }
}

/** The context that a step has after these grants. */
function contextAfter(context: unknown, first: object, second: object = {}): any {
  @UseCase()
  class Look {
    @PreCondition() one() {
      return grant(first);
    }
    @PreCondition() two() {
      return grant(second);
    }
    @Step() look(_input: unknown, seen: unknown) {
      return [seen];
    }
  }
  return executeSync(Look, {}, context).unwrap()[0];
}

describe('grant', () => {
  it('reaches every later member, and no earlier one', async () => {
    const seen: Record<string, unknown> = {};
    const note = (member: string, context: any) => void (seen[member] = context.article);

    @UseCase()
    class Inner {
      @Step() run(_input: unknown, context: object) {
        note('inner', context);
      }
    }
    const Forked = all([Inner]);

    @UseCase()
    class Rename {
      @PreCondition() before(_input: unknown, context: object) {
        return !note('before', context);
      }
      @PreCondition() async articleRequired() {
        return grant({ article: 'granted' });
      }
      @PreCondition() later(_input: unknown, context: object) {
        return !note('later', context);
      }
      @Validate((_value, context) => note('validator', context))
      @Step({ builder: (_value, context) => note('builder', context), undo: 'back' })
      step(_input: unknown, context: object) {
        note('step', context);
      }
      @Step(Forked) forked!: Runner<typeof Forked>;
      @Step() fail() {
        return failure('stop');
      }
      private back(_input: unknown, context: object) {
        note('undo', context);
      }
    }

    expect((await execute(Rename, {}, { article: 'forged' })).type).toBe('stop');
    const later = ['later', 'builder', 'validator', 'step', 'inner', 'undo'].map((member) => [member, 'granted']);
    expect(seen).toEqual({ before: 'forged', ...Object.fromEntries(later) });
  });

  it("stays inside its use case, and out of the caller's object", async () => {
    const contexts: unknown[] = [];
    @UseCase()
    class Granting {
      @PreCondition() load(_input: unknown, context: object) {
        contexts.push(context);
        return grant({ article: 1 });
      }
      @Step() run() {}
    }
    @UseCase()
    class Next {
      @Step() run(_input: unknown, context: object) {
        contexts.push(context);
      }
    }
    const context = { user: ada };
    await execute(flow([Granting, Next]), {}, context).andThen(Next);
    expect(contexts.map((each) => each === context)).toEqual([true, true, true]);
    expect(context).toEqual({ user: ada });
  });

  it('keeps calls apart that share a context', async () => {
    @UseCase()
    class Echo {
      @Attribute() readonly id!: number;
      @PreCondition() load() {
        return grant({ id: this.id });
      }
      @Step() async wait() {}
      @Step() echo(_input: unknown, { id }: { id: number }) {
        return id;
      }
    }
    const context = {};
    expect(await Promise.all([1, 2, 3].map((id) => execute(Echo, { id }, context).unwrap()))).toEqual([1, 2, 3]);
  });

  it('shows as one object, over a frozen context too', () => {
    const view = contextAfter(Object.freeze({ user: 'caller', tenant: 't' }), { user: 'first', a: 1 }, { a: 2 });
    const whole = { user: 'first', tenant: 't', a: 2 };
    expect({ ...view }).toEqual(whole);
    expect(JSON.stringify(view)).toBe(JSON.stringify(whole));
    expect(inspect(view)).toBe(inspect(whole));
    expect(['a' in view, 'tenant' in view, 'b' in view, Object.hasOwn(view, 'a')]).toEqual([true, true, false, true]);
    expect(() => (view.tenant = 'other')).toThrow(/tenant/);
  });

  it("leaves the context's getters, setters and methods working", () => {
    class Session {
      #count = 0;
      readonly log = () => {};
      get count() {
        return this.#count;
      }
      set count(count) {
        this.#count = count;
      }
      get model() {
        return Map;
      }
      next() {
        return ++this.#count;
      }
    }
    const session = new Session();
    const view = contextAfter(session, { a: 1 }, { b: 2 });
    view.count = 4;
    expect([view.next(), view.count, session.count]).toEqual([5, 5, 5]);
    expect(view).toBeInstanceOf(Session);
    expect([view.log, view.model, view.constructor, view.next]).toEqual([session.log, Map, Session, view.next]);
    expect(contextAfter(new Map([['k', 'v']]), { a: 1 }).get('k')).toBe('v');
  });

  it("lets a member's own writes through", () => {
    const context: Record<string, unknown> = { old: 1 };
    const view = contextAfter(context, { user: 'granted', kept: true });
    view.audit = 'written';
    view.user = 'changed';
    delete view.old;
    context.late = 1;
    expect(context).toEqual({ audit: 'written', user: 'changed', late: 1 });
    expect({ ...view }).toEqual({ ...context, kept: true });
  });

  it('takes any names, and needs no context', () => {
    const key = Symbol('key');
    const view = contextAfter(undefined, { context: 1, granted: 2, get: 3, [key]: 4 });
    expect({ ...view }).toEqual({ context: 1, granted: 2, get: 3, [key]: 4 });
  });

  it('does not pass a pre-condition that has read a bad value', () => {
    @UseCase()
    class Careless {
      @Attribute() readonly id!: number;
      @PreCondition() load() {
        try {
          return grant({ id: this.id });
        } catch {
          return grant({ id: 0 });
        }
      }
      @Step() run() {}
    }
    expect(executeSync(Careless, { id: 'x' }).type).toBe('validationFailed');
  });

  it('is asked by check, and shown to middleware', async () => {
    @UseCase()
    class Edit {
      @PreCondition() load() {
        return grant({ article: 7 });
      }
      @PreCondition() owned(_input: unknown, { article }: { article: number }) {
        return article === 7;
      }
      @Step() run() {}
    }
    const seen: unknown[] = [];
    const engine = new Engine({ middleware: [({ context }, next) => (seen.push(Object(context).article), next())] });
    expect((await engine.check(Edit)).status).toBe('success');
    expect(seen).toEqual([undefined, undefined, 7]);
  });
});

describe('refuse', () => {
  class PlanRequired {
    satisfied() {
      return refuse({ upgradeTo: 'pro' });
    }
  }

  it('fails under the name of the pre-condition, with its data', async () => {
    @UseCase()
    class Send {
      @Attribute({ secret: true }) readonly pin!: string;
      @PreCondition() userRequired!: UserRequired;
      @PreCondition() async quotaLeft() {
        return refuse({ retryAfter: 60, name: 'other', pin: this.pin });
      }
      @Step() run() {}
    }
    expect((await execute(Send, { pin: '2718' })).value).toEqual({ name: 'userRequired' });
    expect((await execute(Send, { pin: '2718' }, { user: ada })).toJSON()).toEqual({
      status: 'preConditionFailed',
      type: 'quotaLeft',
      value: { retryAfter: 60, name: 'quotaLeft' },
    });
  });

  it("keeps a field's instance as the condition", () => {
    @UseCase()
    class Export {
      @PreCondition() planRequired!: PlanRequired;
      @Step() run() {}
    }
    const { value } = executeSync(Export) as any;
    expect(value).toEqual({ upgradeTo: 'pro', name: 'planRequired' });
    expect(value.condition).toBeInstanceOf(PlanRequired);
  });
});

describe.each([
  ['grant', grant],
  ['refuse', refuse],
] as const)('%s, misused', (verb, answer: (values: any) => unknown) => {
  it.each([[undefined], ['ada'], [[ada]], [new Map()]])('refuses %p', (values) => {
    expect(() => answer(values)).toThrow(`${verb}() takes a plain object`);
  });

  it('is never the success of a step, even in a safe use case', () => {
    @UseCase({ safe: true })
    class Misplaced {
      @Step() check() {
        return answer({ user: ada });
      }
    }
    expect(() => executeSync(Misplaced)).toThrow(DefinitionError);
    expect(() => executeSync(Misplaced)).toThrow(`Misplaced.check: ${verb}() is for pre-conditions.`);
  });
});
