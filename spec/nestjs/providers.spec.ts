import { forwardRef, Inject, Injectable, Optional, Scope, type Provider } from '@nestjs/common';
import { INQUIRER, LazyModuleLoader } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import {
  Attribute,
  Engine,
  execute,
  failure,
  flow,
  PreCondition,
  Step,
  UseCase,
  Validate,
  type Call,
  type Runner,
} from 'casework';
import { CaseworkModule, getRunnerToken, InjectUseCase, provideUseCases } from 'casework/nestjs';
import { Validate as Rule, ValidatorConstraint } from 'class-validator';
import { boot, moduleOf, withCasework } from './apps';

@Injectable()
class Directory {
  banned = ['eve'];
}

@Injectable()
class NotBanned {
  constructor(private readonly directory: Directory) {}
  satisfied({ name }: { name: string }) {
    return !this.directory.banned.includes(name);
  }
}

@UseCase()
class Greet {
  @Attribute() readonly name!: string;
  constructor(@Inject('GREETING') private readonly greeting: string) {}
  @PreCondition() notBanned!: NotBanned;
  @Step() async greet() {
    await new Promise(setImmediate);
    return { text: `${this.greeting} ${this.name}` };
  }
}

const greeting = (useValue: string) => ({ provide: 'GREETING', useValue });
const greeter = [Directory, greeting('Hello'), ...provideUseCases(Greet)];

async function runnerOf(useCase, ...providers: Provider[]) {
  const app = await boot(withCasework({ providers: [...providers, ...provideUseCases(useCase)] }));
  return app.get(getRunnerToken(useCase));
}

describe('provideUseCases', () => {
  it('gives a singleton runner whose calls each have their own use case', async () => {
    const runner = await runnerOf(Greet, Directory, greeting('Hello'));
    const outcomes = await Promise.all(['ada', 'bo', 'eve'].map((name) => runner.execute({ name })));
    expect(outcomes.map(({ value }) => value)).toEqual([
      { text: 'Hello ada' },
      { text: 'Hello bo' },
      { name: 'notBanned' },
    ]);
  });

  it('builds every class that a use case or flow names, with Nest', async () => {
    @Injectable()
    class Log {
      lines: string[] = [];
    }
    @Injectable()
    class Logging {
      constructor(private readonly log: Log) {}
      protected note() {
        this.log.lines.push(this.constructor.name);
      }
    }
    @ValidatorConstraint()
    class Constraint extends Logging {
      validate = () => (this.note(), true);
    }
    class Builder extends Logging {
      build = () => (this.note(), {});
    }
    class Validator extends Logging {
      validate() {
        this.note();
      }
    }
    class Command extends Logging {
      execute = () => this.note();
    }
    @UseCase()
    class Inner extends Logging {
      @Attribute() @Rule(Constraint) readonly name!: string;
      @Validate(Validator) @Step(Command, { builder: Builder }) command!: Command;
      @Step() last() {
        this.note();
      }
    }
    @UseCase()
    class Outer {
      @Step(Inner) inner!: Runner<Inner>;
    }
    const Both = flow([Outer, Greet]);

    const app = await boot(withCasework({ providers: [Log, Directory, greeting('Hi'), ...provideUseCases(Both)] }));
    expect(await app.get(getRunnerToken(Both)).execute({ name: 'ada' }).unwrap()).toEqual({ text: 'Hi ada' });
    expect(app.get(Log).lines).toEqual(['Constraint', 'Builder', 'Validator', 'Command', 'Inner']);
  });

  it('injects properties, optional and inherited dependencies, and keeps private fields', async () => {
    @UseCase()
    class Base {
      readonly #mark = '!';
      @Inject() private readonly directory!: Directory;
      @Optional() @Inject('ABSENT') private readonly fallback = 'fallback';
      constructor(
        @Inject('GREETING') private readonly greeting: string,
        @Optional() @Inject('ABSENT') private readonly absent?: string,
      ) {}
      @Step() show() {
        return [this.greeting + this.#mark, this.absent, this.fallback, this.directory.banned];
      }
    }
    @UseCase()
    class Derived extends Base {}
    const show = async (useCase) => (await runnerOf(useCase, Directory, greeting('Hi'))).execute().unwrap();
    expect(await show(Base)).toEqual(['Hi!', undefined, 'fallback', ['eve']]);
    expect(await show(Derived)).toEqual(['Hi!', undefined, 'fallback', ['eve']]);
  });

  it("shows a transient dependency the use case's name", async () => {
    @Injectable({ scope: Scope.TRANSIENT })
    class Logger {
      constructor(@Inject(INQUIRER) readonly owner: object) {}
    }
    @Injectable({ scope: Scope.TRANSIENT })
    @UseCase()
    class Report {
      constructor(private readonly logger: Logger) {}
      @Step() run() {
        return this.logger.owner.constructor.name;
      }
    }
    expect(await (await runnerOf(Report, Logger)).execute().unwrap()).toBe('Report');
  });

  for (const order of ['before', 'after']) {
    it(`resolves a forwardRef cycle with a service listed ${order} it`, async () => {
      @Injectable()
      class Service {
        readonly answer = 42;
        constructor(@InjectUseCase(forwardRef(() => Ask)) readonly ask: any) {}
      }
      @UseCase()
      class Ask {
        constructor(@Inject(forwardRef(() => Service)) private readonly service: any) {}
        @Step() run() {
          return this.service.answer;
        }
      }
      const providers = order === 'before' ? [Service, ...provideUseCases(Ask)] : [...provideUseCases(Ask), Service];
      const app = await boot(withCasework({ providers }));
      expect(await app.get(Service).ask.execute().unwrap()).toBe(42);
    });
  }

  it('gives each module its own runner, and exports one by its token', async () => {
    @Injectable()
    class Consumer {
      @InjectUseCase(Greet) readonly greet!: Runner<Greet>;
    }
    const [English, French] = ['Hello', 'Salut'].map((word) =>
      moduleOf({ providers: [Directory, greeting(word), ...provideUseCases(Greet)], exports: [getRunnerToken(Greet)] }),
    );
    const consumers = [English, French].map((feature) => moduleOf({ imports: [feature], providers: [Consumer] }));
    const app = await boot(withCasework({ imports: consumers }));
    const greetIn = (module) =>
      app.select(module).get(Consumer, { strict: true }).greet.execute({ name: 'ada' }).unwrap();
    expect(await Promise.all(consumers.map(greetIn))).toEqual([{ text: 'Hello ada' }, { text: 'Salut ada' }]);
  });

  it('tells apart two use cases of one name', () => {
    const [first, second] = [1, 2].map(() => class Create {});
    expect(getRunnerToken(first)).not.toBe(getRunnerToken(second));
  });

  it('works in a module that is loaded lazily', async () => {
    const app = await boot(withCasework({}));
    const lazy = await app.get(LazyModuleLoader).load(() => moduleOf({ providers: greeter }));
    expect(await lazy.get(getRunnerToken(Greet)).execute({ name: 'ada' }).unwrap()).toEqual({ text: 'Hello ada' });
  });
});

describe('a class that the module provides itself', () => {
  class NobodyPasses {
    satisfied = () => false;
  }
  const own = {
    useValue: { useValue: new NobodyPasses() },
    useClass: { useClass: NobodyPasses },
    useFactory: { useFactory: async () => new NobodyPasses() },
    useExisting: { useExisting: NobodyPasses },
  };

  for (const [form, recipe] of Object.entries(own)) {
    it(`is kept with ${form}, in either order, and the class it replaces is not built`, async () => {
      const mine = [NobodyPasses, greeting('Hello'), { provide: NotBanned, ...recipe }];
      for (const providers of [
        [...mine, ...provideUseCases(Greet)],
        [...provideUseCases(Greet), ...mine],
      ]) {
        const app = await boot(withCasework({ providers }));
        expect((await app.get(getRunnerToken(Greet)).execute({ name: 'ada' })).type).toBe('notBanned');
        expect(app.get(NotBanned)).toBeInstanceOf(NobodyPasses);
      }
    });
  }

  it('is otherwise an ordinary singleton, and its metadata is as it was', async () => {
    const metadata = () =>
      Reflect.getOwnMetadataKeys(NotBanned).map((key) => [key, Reflect.getMetadata(key, NotBanned)]);
    const before = metadata();
    const providers = [...greeter, ...provideUseCases(Greet)];
    providers.forEach((provider) => ({ ...provider }));
    const app = await boot(withCasework({ providers }));
    app.get(NotBanned).satisfied = () => false;
    expect((await app.get(getRunnerToken(Greet)).execute({ name: 'ada' })).type).toBe('notBanned');
    expect(metadata()).toEqual(before);
  });
});

describe('a testing module', () => {
  const testing = (providers = greeter) => Test.createTestingModule(withCasework({ providers }));
  async function greetEve(builder) {
    const app = await (await builder.compile()).init();
    return app.get(getRunnerToken(Greet)).execute({ name: 'eve' });
  }

  it('overrides a dependency', async () => {
    const builder = testing()
      .overrideProvider(Directory)
      .useValue({ banned: [] })
      .overrideProvider('GREETING')
      .useValue('Yo');
    expect((await greetEve(builder)).value).toEqual({ text: 'Yo eve' });
  });

  it('overrides a pre-condition', async () => {
    const builder = testing()
      .overrideProvider(NotBanned)
      .useValue({ satisfied: () => true });
    expect((await greetEve(builder)).value).toEqual({ text: 'Hello eve' });
  });

  it('overrides the runner', async () => {
    const builder = testing()
      .overrideProvider(getRunnerToken(Greet))
      .useValue({ execute: () => 'fake' });
    expect(await greetEve(builder)).toBe('fake');
  });

  it('mocks what is missing', async () => {
    const builder = testing(provideUseCases(Greet)).useMocker((token) =>
      token === 'GREETING' ? 'Mock' : { banned: [] },
    );
    expect((await greetEve(builder)).value).toEqual({ text: 'Mock eve' });
  });
});

describe('a runner', () => {
  it('passes on the signal, and a container of the call', async () => {
    const runner = await runnerOf(Greet, Directory, greeting('Hello'));
    const reason = new Error('gone');
    await expect(runner.execute({ name: 'ada' }, {}, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const container = { resolve: (type) => (type === Greet ? new Greet('Own') : { satisfied: () => true }) };
    expect(await runner.execute({ name: 'eve' }, {}, { container }).unwrap()).toEqual({ text: 'Own eve' });
  });

  it("joins its parent's transaction, on the engine of forRootAsync", async () => {
    const events: unknown[] = [];
    @UseCase({ transaction: true })
    class Reserve {
      @Step({ undo: 'release' }) reserve(_input: unknown, _context: unknown, call: Call) {
        events.push(`reserve in ${call.transaction}`);
      }
      private release() {
        events.push('release');
      }
    }
    @UseCase({ transaction: true })
    class Order {
      constructor(@InjectUseCase(Reserve) private readonly reserve: Runner<Reserve>) {}
      @Step() async order(_input: unknown, context: object, call: Call) {
        await this.reserve.execute({}, context, { parent: call });
        await execute(Reserve, {}, context, { parent: call });
        return failure('declined');
      }
    }
    const casework = CaseworkModule.forRootAsync({
      imports: [moduleOf({ providers: [{ provide: 'DB', useValue: 'main' }], exports: ['DB'] })],
      inject: ['DB'],
      useFactory: async (db: string) => ({ transaction: (work) => (events.push('begin'), work(db)) }),
    });
    const app = await boot({ imports: [casework, moduleOf({ providers: provideUseCases(Order, Reserve) })] });
    expect((await app.get(getRunnerToken(Order)).execute()).type).toBe('declined');
    expect(events).toEqual(['begin', 'reserve in main', 'reserve in main', 'release', 'release']);
  });
});

describe('what a call meets only as it runs', () => {
  @UseCase()
  class Pick {
    @Step() pick() {
      return { name: 'ada' };
    }
  }

  it('finds the use case of andThen in any module, or says how to provide it', async () => {
    const app = await boot(
      withCasework({ imports: [moduleOf({ providers: greeter })], providers: provideUseCases(Pick) }),
    );
    expect(await app.get(getRunnerToken(Pick)).execute().andThen(Greet).unwrap()).toEqual({ text: 'Hello ada' });
    await expect((await runnerOf(Pick)).execute().andThen(Greet)).rejects.toThrow(/build Greet.*provideUseCases/);
  });

  it('serves the injected Engine from Nest', async () => {
    const engine = (await boot(withCasework({ imports: [moduleOf({ providers: greeter })] }))).get(Engine);
    expect((await engine.check(Greet, { name: 'eve' })).type).toBe('notBanned');
    expect(await engine.execute(Greet, { name: 'ada' }).unwrap()).toEqual({ text: 'Hello ada' });
  });

  async function saveWith(constraint, ...providers: Provider[]) {
    class Draft {
      @Rule(constraint) name = 'eve';
    }
    @UseCase()
    class Save {
      @Step() draft() {
        return new Draft();
      }
      @Validate() @Step() save() {}
    }
    return (await runnerOf(Save, ...providers)).execute();
  }

  @ValidatorConstraint({ name: 'allowed' })
  class Allowed {
    constructor(private readonly directory: Directory) {}
    validate(name: string) {
      return !this.directory.banned.includes(name);
    }
  }

  it("takes the constraint of a value's own rules from Nest, or says how to provide it", async () => {
    expect((await saveWith(Allowed, Directory, Allowed)).value.errors).toMatchObject([{ code: 'allowed' }]);
    await expect(saveWith(Allowed, Directory)).rejects.toThrow(/build Allowed.*add it to a module's providers/);
    const perRequest = { provide: Allowed, useClass: Allowed, scope: Scope.REQUEST };
    await expect(saveWith(Allowed, Directory, perRequest)).rejects.toThrow(/Allowed.*request-scoped/);
  });

  it('needs no provider for a constraint with no dependencies', async () => {
    @ValidatorConstraint({ name: 'never' })
    class Never {
      validate = () => false;
    }
    expect((await saveWith(Never)).value.errors).toMatchObject([{ code: 'never' }]);
  });
});
