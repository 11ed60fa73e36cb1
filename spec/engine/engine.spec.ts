import 'reflect-metadata';
import { ValidateBy } from 'class-validator';
import { container, inject } from 'tsyringe';
import { z } from 'zod';
import {
  Attribute,
  DefinitionError,
  Engine,
  execute,
  executeSync,
  flow,
  Input,
  PreCondition,
  Step,
  UseCase,
  Validate,
} from 'casework';

const ran = jest.fn();
beforeEach(() => ran.mockClear());

@UseCase()
class Rename {
  @Attribute() @ValidateBy({ name: 'isFree', validator: { validate: (name) => name !== 'root' } }) name!: string;
  @PreCondition() userRequired(_input, { user }) {
    return user !== undefined;
  }
  @Validate(() => void ran('validator'))
  @Step({ builder: (input) => (ran('builder'), input) })
  rename(_input, { user }) {
    ran('step');
    return `${user} is now ${this.name}`;
  }
}

const engine = new Engine();
const ada = { user: 'ada' };

describe('execute', () => {
  const outage = new Error('down');
  @UseCase()
  class Throws {
    @Step() run() {
      throw outage;
    }
  }

  it.each([
    ['execute', execute],
    ['engine.execute', (...args) => engine.execute(...args)],
    ['a runner', (useCase, ...args) => engine.runner(useCase).execute(...args)],
  ])('%s never throws synchronously: it rejects', async (_, run: any) => {
    await expect(run(Throws)).rejects.toBe(outage);
    await expect(run(undefined)).rejects.toBeInstanceOf(DefinitionError);
    await expect(run(Throws, {}, {}, { container: {} })).rejects.toThrow('resolve(Class)');
    await expect(run(Throws, {}, {}, { parent: {} })).rejects.toThrow('third argument of a step');
  });

  it('gives a runner the input, the context and the options', async () => {
    const runner = engine.runner(Rename);
    expect(await runner.execute({ name: 'a' }, ada).unwrap()).toBe('ada is now a');
    await expect(runner.execute({ name: 'a' }, ada, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
  });
});

describe('executeSync', () => {
  it('gives the outcome itself', () => {
    expect(executeSync(Rename, { name: 'a' }, ada).value).toBe('ada is now a');
    expect(engine.executeSync(Rename, {}, ada).type).toBe('validationFailed');
  });

  it.each([
    ['preCondition', 'Mixed.allowed'],
    ['rule', 'the rule isFree of Mixed.name'],
    ['builder', 'the builder of Mixed.save'],
    ['validator', 'the validator check of Mixed.save'],
    ['step', 'Mixed.save'],
    ['command', 'Mixed.send'],
  ])('throws even when safe if a %s returns a promise, and names it', (source, named) => {
    const at = (place, result?) => (place === source ? Promise.resolve(result) : result);
    const check = () => at('validator');
    class Send {
      execute = () => at('command');
    }
    @UseCase({ safe: true })
    class Mixed {
      @Attribute() @ValidateBy({ name: 'isFree', validator: { validate: () => at('rule', true) } }) name!: string;
      @PreCondition() allowed() {
        return at('preCondition', true);
      }
      @Validate(check) @Step({ builder: () => at('builder') }) save() {
        return at('step');
      }
      @Step() send!: Send;
      @Step() last() {
        ran();
      }
    }
    expect(() => executeSync(Mixed, { name: 'a' })).toThrow(`${named} returned a promise. Use execute()`);
    expect(ran).not.toHaveBeenCalled();
  });

  it('throws for an async schema', () => {
    @UseCase()
    class Slow {
      @Input(z.object({}).refine(async () => true)) input;
      @Step() run() {}
    }
    expect(() => executeSync(Slow, {})).toThrow('the schema of Slow returned a promise');
  });
});

describe('check', () => {
  it.each([
    ['ok', { name: 'a' }, ada],
    ['userRequired', {}, {}],
    ['validationFailed', {}, ada],
    ['validationFailed', { name: 'root' }, ada],
  ])('answers %s for %p, and stops before the first step', async (type, input, context) => {
    expect((await engine.check(Rename, input, context)).type).toBe(type);
    expect(ran).not.toHaveBeenCalled();
  });

  it('gives no value, and opens no transaction', async () => {
    @UseCase({ transaction: true })
    class InTransaction extends Rename {}
    expect(await new Engine({ transaction: ran }).check(InTransaction, { name: 'a' }, ada).unwrap()).toBeUndefined();
    expect(ran).not.toHaveBeenCalled();
  });

  it('refuses a use case that has use-case steps', async () => {
    @UseCase()
    class Outer {
      @Step(Rename) rename;
    }
    await expect(engine.check(Outer)).rejects.toThrow(/^Outer\.rename .* Check that use case itself/);
    await expect(engine.check(flow([Rename]), { name: 'a' }, ada)).rejects.toBeInstanceOf(DefinitionError);
  });
});

describe('verify', () => {
  it('passes sound use cases, and runs nothing', () => {
    engine.verify([Rename, flow([Rename])]);
    expect(ran).not.toHaveBeenCalled();
  });

  it('throws one error that lists every fault', () => {
    class Mute {}
    class Explodes {
      constructor() {
        throw new Error('SMTP_URL is not set');
      }
      execute() {}
    }
    @UseCase()
    class NoStep {}
    @UseCase()
    class NoToken extends Rename {
      constructor(@inject('missing') _missing: string) {
        super();
      }
    }
    @UseCase({ transaction: true })
    class BadMembers {
      @PreCondition() allowed!: Mute;
      @Step() send!: Explodes;
    }
    @UseCase()
    class Shared extends Rename {}

    const wired = new Engine({ container: container.createChildContainer().registerSingleton(Shared) });
    expect(() => wired.verify([Rename, Mute, NoStep, flow([NoToken]), BadMembers, Shared, NoStep])).toThrow(
      expect.objectContaining({
        name: 'DefinitionError',
        message: expect.stringMatching(/^Found 7 faults:\n- Mute is no use case/),
        faults: [
          /^Mute is no use case/,
          /^NoStep has no step/,
          /^BadMembers needs a transaction/,
          /^NoToken: .* "missing"/,
          /^BadMembers\.allowed: Mute has no satisfied/,
          /^BadMembers\.send: .* SMTP_URL is not set/,
          /^Shared: .* same instance twice/,
        ].map((fault) => expect.stringMatching(fault)),
      }),
    );
  });
});

describe('the options of an engine', () => {
  it.each([
    [{ transactions: () => 0 }, 'there is no option "transactions"'],
    [{ container: {} }, '"container" must have a resolve(Class) method'],
    [{ middleware: () => 0 }, '"middleware" must be a list of functions'],
    [{ transaction: true }, '"transaction" must be a function'],
  ])('refuse %p', (options: any, message) => {
    expect(() => new Engine(options)).toThrow(message);
  });
});
