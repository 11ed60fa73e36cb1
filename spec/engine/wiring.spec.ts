import { Attribute, DefinitionError, execute, executeSync, Step, UseCase, Validate } from 'casework';
import { getMetadataStorage, IsEmail } from 'class-validator';
import { container, delay, inject, injectable } from 'tsyringe';

class Mailer {}

const child = () => container.createChildContainer();

describe('wrong wiring', () => {
  interface Clock {
    now(): Date;
  }
  const needing = (dependency, ...tokens) => {
    @UseCase({ safe: true })
    class Report {
      constructor(_dependency) {}
      @Step() report() {}
    }
    Reflect.defineMetadata('design:paramtypes', [dependency], Report);
    for (const token of tokens) inject(...token)(Report, undefined, 0);
    UseCase({ safe: true })(Report);
    return Report;
  };
  const faultOf = async (useCase) => {
    const error = await execute(useCase).catch((error) => error);
    expect(error).toBeInstanceOf(DefinitionError);
    return error;
  };

  it('a parameter typed by an interface names the class, the position and the fix', async () => {
    @UseCase()
    class Report {
      constructor(_mailer: Mailer, _clock: Clock) {}
      @Step() report() {}
    }
    expect((await faultOf(Report)).message).toMatch(/constructor parameter 2 .* of Report .* Add @inject\(token\)/);
  });

  it('so does one deep in the graph', async () => {
    @injectable()
    class Ledger {
      constructor(_url: string) {}
    }
    expect((await faultOf(needing(Ledger))).message).toMatch(
      /^Report: constructor parameter 1 .* of Ledger .* Add @inject/,
    );
  });

  it('a type that an import cycle left undefined', async () => {
    expect((await faultOf(needing(undefined))).message).toMatch(/of Report .* would be undefined.*delay\(/);
  });

  it('a dependency with parameters and no @injectable(), its own or inherited', async () => {
    @injectable()
    class Ledger {
      constructor(_mailer: Mailer) {}
    }
    class Inherits extends Ledger {}
    class Own {
      constructor(_mailer: Mailer) {}
    }
    for (const type of [Own, Inherits])
      expect((await faultOf(needing(type))).message).toMatch(
        `Report: ${type.name} has constructor parameters that would be undefined. Put tsyringe's @injectable()`,
      );
  });

  it('a constructor that is inherited from an undecorated parent', async () => {
    class Base {
      constructor(readonly mailer: Mailer) {}
    }
    @UseCase()
    class Invite extends Base {
      @Step() invite() {}
    }
    @injectable()
    class Outbox extends Base {}
    expect((await faultOf(Invite)).message).toMatch(
      /Invite inherits constructor parameters from Base.* @injectable\(\) on Base/,
    );
    expect((await faultOf(needing(Outbox))).message).toMatch(/Outbox inherits constructor parameters from Base/);
  });

  it('a token that is not registered, until it is, or unless it is optional', async () => {
    const Report = needing(Object, ['clock']);
    expect((await faultOf(Report)).message).toMatch(/of Report asks for the token "clock".* Register it/);
    expect(executeSync(Report, {}, {}, { container: child().register('clock', { useValue: 1 }) }).type).toBe('ok');
    expect(executeSync(needing(Object, ['clock', { isOptional: true }])).type).toBe('ok');
  });

  it("a constructor that throws names the use case, and keeps the original's text", async () => {
    class Smtp {
      constructor() {
        throw new Error('SMTP_URL is not set');
      }
    }
    const { message, cause } = await faultOf(needing(Smtp));
    expect(message).toMatch(/^Report: .*SMTP_URL is not set/s);
    expect(cause.message).toContain('SMTP_URL is not set');
  });

  it('a cycle is reported in a short message, without building anything; delay() mends it', async () => {
    @injectable()
    class Hen {
      constructor(@inject('egg') _egg: object) {}
    }
    @injectable()
    class Egg {
      constructor(@inject('hen') _hen: object) {}
    }
    const farm = child().register('egg', Egg).register('hen', Hen);
    const resolve = jest.spyOn(farm, 'resolve');
    expect(() => executeSync(needing(Hen), {}, {}, { container: farm })).toThrow(
      /^Report: .* cycle \(Hen → Egg → Hen\).{0,80}$/,
    );
    expect(resolve).not.toHaveBeenCalled();

    farm.register('hen', { useToken: delay(() => Hen) });
    expect(executeSync(needing(Hen), {}, {}, { container: farm }).type).toBe('ok');
  });
});

describe('what is read from the peers', () => {
  it("tsyringe's private typeInfo and getRegistration are where the wiring check looks for them", () => {
    const { instance, typeInfo } = require('tsyringe/dist/cjs/dependency-container');
    @injectable()
    class Probe {
      constructor(_mailer: Mailer, @inject('zone', { isOptional: true }) _zone: string) {}
    }
    expect(instance).toBe(container);
    expect(typeInfo.get(Probe)).toEqual([Mailer, expect.objectContaining({ token: 'zone', isOptional: true })]);
    expect(Reflect.getOwnMetadata('injectionTokens', Probe)).toMatchObject({ 1: { token: 'zone' } });

    const registry: any = child().registerSingleton(Mailer).register('alias', { useToken: Mailer });
    const mailer = registry.resolve(Mailer);
    expect(registry).toBeInstanceOf(container.constructor);
    expect(registry.createChildContainer().getRegistration(Mailer)).toMatchObject({
      provider: { useClass: Mailer },
      instance: mailer,
    });
    expect(registry.getRegistration('alias').provider.useToken).toBe(Mailer);
    expect(registry.getRegistration('unknown')).toBeNull();
  });

  it("a call after the first does not search class-validator's store, which grows with every validated class", () => {
    @UseCase()
    class Subscribe {
      @Attribute() @IsEmail() email!: string;
      @Validate() @Step() subscribe() {}
    }
    const searches = ['getTargetValidationMetadatas', 'getTargetValidatorConstraints'].map((method: any) =>
      jest.spyOn(getMetadataStorage(), method),
    );
    executeSync(Subscribe, { email: 'a@example.com' }).unwrap();
    expect(searches.some(({ mock }) => mock.calls.length > 0)).toBe(true);
    for (const search of searches) search.mockClear();

    expect(['b@example.com', 'nobody'].map((email) => executeSync(Subscribe, { email }).type)).toEqual([
      'ok',
      'validationFailed',
    ]);
    for (const search of searches) expect(search).not.toHaveBeenCalled();
  });
});
