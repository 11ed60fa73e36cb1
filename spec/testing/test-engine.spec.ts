import { DefinitionError, Engine, execute, Step, UseCase } from 'casework';
import { testEngine } from 'casework/testing';
import {
  container,
  delay,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
  singleton,
} from 'tsyringe';

class Mailer {
  name = 'real';
}
const fake = { name: 'fake' };

@injectable()
class Notifier {
  constructor(readonly mailer: Mailer) {}
}

/** A use case that gives what it was injected with. */
function giving(token, decorator = inject) {
  @UseCase()
  class Give {
    constructor(@decorator(token) private readonly dependency) {}

    @Step() give() {
      return [this.dependency];
    }
  }
  return Give;
}

const injected = (engine, token, decorator?) => engine.executeSync(giving(token, decorator)).unwrap()[0];

describe('testEngine', () => {
  it('gives a fake to its own engine only', () => {
    expect(injected(testEngine([[Mailer, fake]]), Mailer)).toBe(fake);
    expect(injected(testEngine(), Mailer).name).toBe('real');
    expect(container.resolve(Mailer).name).toBe('real');
  });

  it.each([0, false, '', null, undefined, () => 1])('takes %p as the fake of a named token', (value) => {
    const symbol = Symbol('token');
    expect(injected(testEngine([['token', value]]), 'token')).toBe(value);
    expect(injected(testEngine([[symbol, value]]), symbol)).toBe(value);
  });

  it('fakes a command', async () => {
    class Charge {
      execute() {
        return 'charged';
      }
    }
    @UseCase()
    class Pay {
      @Step(Charge) charge;
    }
    expect(
      await testEngine([[Charge, { execute: () => 'faked' }]])
        .execute(Pay)
        .unwrap(),
    ).toBe('faked');
    expect(await execute(Pay).unwrap()).toBe('charged');
  });

  describe.each([
    ['a singleton', (c) => c.registerSingleton('it', Notifier)],
    ['a singleton alias', (c) => c.register('other', Notifier).registerSingleton('it', 'other')],
    ['an alias of a singleton', (c) => c.registerSingleton(Notifier).register('it', { useToken: Notifier })],
    ['a container-scoped class', (c) => c.register('it', Notifier, { lifecycle: Lifecycle.ContainerScoped })],
    [
      'a factory',
      (c) => c.register('it', { useFactory: instancePerContainerCachingFactory((d) => d.resolve(Notifier)) }),
    ],
  ])('with %s that depends on a fake', (_name, register) => {
    let app;
    beforeEach(() => register((app = container.createChildContainer())));
    const faked = (mailer) => testEngine([[Mailer, mailer]], { container: app });

    it('reaches it although it was built already, and leaves that instance alone', () => {
      const real = app.resolve('it');
      expect(injected(faked(fake), 'it').mailer).toBe(fake);
      expect(app.resolve('it')).toBe(real);
      expect(real.mailer.name).toBe('real');
    });

    it('leaves no fake behind when it builds it first', () => {
      expect(injected(faked(fake), 'it').mailer).toBe(fake);
      expect(injected(faked({ name: 'second' }), 'it').mailer.name).toBe('second');
      expect(app.resolve('it').mailer.name).toBe('real');
    });

    it('has one instance of it', () => {
      const engine = faked(fake);
      expect(injected(engine, 'it')).toBe(injected(engine, 'it'));
    });

    it('reaches it through @injectAll', () => {
      app.resolve('it');
      expect(injected(faked(fake), 'it', injectAll)[0].mailer).toBe(fake);
    });
  });

  it("reaches the root's singletons at any depth, through delay(), and when they are registered later", () => {
    const engine = testEngine([[Mailer, fake]]);
    @singleton()
    class Inner {
      constructor(readonly mailer: Mailer) {}
    }
    @singleton()
    class Outer {
      constructor(@inject(delay(() => Inner)) readonly inner) {}
    }
    expect(container.resolve(Outer).inner.mailer.name).toBe('real');
    expect(injected(engine, Outer).inner.mailer).toBe(fake);
    expect(container.resolve(Outer).inner.mailer.name).toBe('real');
  });

  it("keeps a singleton's state out of the next engine, and shares a registered value", () => {
    @singleton()
    class Store {
      rows = [];
    }
    const pool = {};
    container.registerInstance('pool', pool);
    injected(testEngine(), Store).rows.push(1);
    expect(injected(testEngine(), Store).rows).toEqual([]);
    expect(injected(testEngine(), 'pool')).toBe(pool);
  });

  it('never lets a fake into a factory that caches for every container', () => {
    container.register('cached', { useFactory: instanceCachingFactory((c) => c.resolve(Notifier)) });
    expect(injected(testEngine([[Mailer, fake]]), 'cached')).toBe(container.resolve('cached'));
    expect(container.resolve('cached').mailer.name).toBe('real');
  });

  it("stands in for the application's engine", () => {
    const app = container.createChildContainer().registerInstance(Engine, new Engine());
    const engine = testEngine([], { container: app });
    expect(injected(engine, Engine)).toBe(engine);
  });

  it("takes an engine's options", () => {
    expect(testEngine([], { transitions: false }).executeSync(giving(Mailer)).transitions).toEqual([]);
  });

  it.each([
    [[[Mailer, fake]], 'a list of pairs'],
    [[{ Mailer: fake }], 'a list of pairs'],
    [[[[undefined, fake]]], 'pair 1 must start with its token'],
    [[[], { container: { resolve: () => ({}) } }], 'must be one of tsyringe'],
    [[[], { transition: false }], 'transition'],
  ])('refuses %j', (args, advice) => {
    expect(() => testEngine(...args)).toThrow(DefinitionError);
    expect(() => testEngine(...args)).toThrow(advice);
  });
});
