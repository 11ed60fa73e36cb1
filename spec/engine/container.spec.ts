import { setImmediate as tick } from 'node:timers/promises';
import { Attribute, Engine, execute, executeSync, PreCondition, Step, UseCase, Validate } from 'casework';
import { Validate as Rule, ValidatorConstraint } from 'class-validator';
import { container, inject, injectable, Lifecycle } from 'tsyringe';

class Mailer {}

@UseCase()
class Welcome {
  constructor(private mailer: Mailer) {}
  @Step() send() {
    return this.mailer;
  }
}

const child = () => container.createChildContainer();

describe('each call', () => {
  it('has its own instance, so steps may keep state on this, in #private fields too', async () => {
    @UseCase()
    class Remember {
      @Attribute() id!: number;
      #seen = [];
      @Step() async note() {
        this.#seen.push(this.id);
        await tick();
      }
      @Step() recall() {
        return [...this.#seen, this.id];
      }
    }
    const values = await Promise.all([1, 2].map((id) => execute(Remember, { id }).unwrap()));
    expect(values).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  it('has its fields filled from the container before the first member runs', () => {
    @injectable()
    class Send {
      constructor(readonly mailer: Mailer) {}
      execute() {}
    }
    @UseCase()
    class Notify {
      @Step() look() {
        return this.send.mailer;
      }
      @Step() send!: Send;
    }
    expect(executeSync(Notify).value).toBeInstanceOf(Mailer);
  });
});

describe('tsyringe', () => {
  it('keeps its lifetimes', () => {
    const same = (registry) => {
      const engine = new Engine({ container: registry });
      return engine.executeSync(Welcome).value === engine.executeSync(Welcome).value;
    };
    expect([same(child()), same(child().registerSingleton(Mailer))]).toEqual([false, true]);

    const scoped = child().register(Mailer, Mailer, { lifecycle: Lifecycle.ContainerScoped });
    const [a, b] = [scoped.createChildContainer(), scoped.createChildContainer()];
    const mailerOf = (container) => executeSync(Welcome, {}, {}, { container }).value;
    expect([mailerOf(a) === mailerOf(a), mailerOf(a) === mailerOf(b)]).toEqual([true, false]);
  });

  it('serves a dependency or a command that is registered again after the first call', () => {
    class Send {
      execute() {
        return 'real';
      }
    }
    @UseCase()
    class Notify extends Welcome {
      @Step() notify!: Send;
    }
    const values = () => executeSync(Notify).transitions.map(({ value }) => value);
    expect(values()).toEqual([expect.any(Mailer), 'real']);
    try {
      container.register(Mailer, { useValue: 'fake mailer' }).register(Send, { useValue: { execute: () => 'fake' } });
      expect(values()).toEqual(['fake mailer', 'fake']);
    } finally {
      container.reset();
    }
  });

  it('serves an abstract class by what is registered for it', () => {
    abstract class Send {
      abstract execute(): string;
    }
    @UseCase()
    class Notify {
      @Step() send!: Send;
    }
    const registry = child().register(Send as any, { useFactory: () => ({ execute: () => 'sent' }) });
    expect(executeSync(Notify, {}, {}, { container: registry }).value).toBe('sent');
  });

  it('is refused when it hands out the same use case twice, even when safe', () => {
    @UseCase({ safe: true })
    class Shared extends Welcome {}
    const engine = new Engine({ container: child().registerSingleton(Shared) });
    expect(() => [engine.executeSync(Shared), engine.executeSync(Shared)]).toThrow(
      /^Shared: .* Register the use case as transient/,
    );
  });
});

describe('any container with resolve(Class)', () => {
  it("given to a call, serves all that the call resolves, in place of the engine's", async () => {
    @ValidatorConstraint()
    class Constraint {
      validate = () => true;
    }
    class Condition {
      satisfied() {
        return true;
      }
    }
    class Builder {
      build() {}
    }
    class Validator {
      validate() {}
    }
    class Command {
      execute() {}
    }
    @UseCase()
    class Inner {
      @Step() command!: Command;
    }
    @UseCase()
    class Outer {
      @Attribute() @Rule(Constraint) name!: string;
      @PreCondition() condition!: Condition;
      @Validate(Validator) @Step({ builder: Builder }) act() {}
      @Step(Inner) inner;
    }
    const [own, engines] = [jest.fn((type) => new type()), jest.fn()];
    await new Engine({ container: { resolve: engines } })
      .execute(Outer, { name: 'a' }, {}, { container: { resolve: own } })
      .unwrap();
    expect(new Set(own.mock.calls.flat())).toEqual(
      new Set([Outer, Constraint, Condition, Builder, Validator, Inner, Command]),
    );
    expect(engines).not.toHaveBeenCalled();
  });

  it.each([
    ['undefined', () => undefined],
    ['a promise', async () => new Welcome(new Mailer())],
  ])('is refused when it gives %s', (_, resolve) => {
    expect(() => executeSync(Welcome, {}, {}, { container: { resolve } })).toThrow(
      /^Welcome: .* must return the instance at once/,
    );
  });

  it('gives a custom constraint its own dependencies, in calls that overlap', async () => {
    @ValidatorConstraint({ name: 'isFree' })
    @injectable()
    class IsFree {
      constructor(@inject('taken') private taken: string) {}
      async validate(name) {
        await tick();
        return name !== this.taken;
      }
    }
    @UseCase()
    class Claim {
      @Attribute() @Rule(IsFree) name!: string;
      @Step() claim() {}
    }
    const [a, b] = ['a', 'b'].map((useValue) => child().register('taken', { useValue }));
    const outcomes = await Promise.all([
      ...[a, b].map((container) => new Engine({ container }).execute(Claim, { name: 'a' })),
      ...[a, b].map((container) => execute(Claim, { name: 'b' }, {}, { container })),
    ]);
    expect(outcomes.map(({ type }) => type)).toEqual(['validationFailed', 'ok', 'ok', 'validationFailed']);
  });
});
