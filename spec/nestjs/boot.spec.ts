import { Inject, Injectable } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { PreCondition, Step, UseCase } from 'casework';
import { CaseworkModule, getRunnerToken, InjectUseCase, provideUseCases, Respond } from 'casework/nestjs';
import { boot, moduleOf, withCasework } from './apps';

@Injectable()
class Mailer {}

@UseCase()
class Invite {
  constructor(private readonly mailer: Mailer) {}
  @Step() send() {}
}

const providing = (...providers) => boot(withCasework({ providers: providers.flat() }));

describe('the boot stops, and names the class,', () => {
  it("for a use case's missing provider", async () => {
    await expect(providing(provideUseCases(Invite))).rejects.toThrow(/dependencies of the Invite \(\?\).*Mailer/s);
  });

  it('for a missing provider beside a request-scoped one', async () => {
    @UseCase()
    class Audit {
      constructor(
        @Inject(REQUEST) readonly request: unknown,
        readonly mailer: Mailer,
      ) {}
      @Step() run() {}
    }
    await expect(providing(provideUseCases(Audit))).rejects.toThrow(/dependencies of the Audit.*Mailer/s);
  });

  it("for a pre-condition's missing provider", async () => {
    @Injectable()
    class MailWorks {
      constructor(readonly mailer: Mailer) {}
      satisfied = () => true;
    }
    @UseCase()
    class Send {
      @PreCondition() mailWorks!: MailWorks;
      @Step() send() {}
    }
    await expect(providing(provideUseCases(Send))).rejects.toThrow(/dependencies of the MailWorks.*Mailer/s);
  });

  it('for a runner that nobody provides', async () => {
    @Injectable()
    class Team {
      constructor(@InjectUseCase(Invite) readonly invite: unknown) {}
    }
    await expect(providing(Team)).rejects.toThrow(/Team.*Runner<Invite>/s);
  });

  it('for a faulty definition', () => {
    @UseCase()
    class Idle {}
    expect(() => provideUseCases(Idle)).toThrow('Idle has no step');
    expect(() => provideUseCases(Mailer)).toThrow('Mailer is no use case');
  });

  it('for a command with no execute', async () => {
    @UseCase()
    class Send {
      @Step(Mailer) mail!: any;
    }
    await expect(providing(provideUseCases(Send))).rejects.toThrow(/Send.mail: Mailer has no execute/);
  });

  it('for a constructor whose parameters Nest does not know, unless a factory calls it', async () => {
    class Bare {
      constructor(readonly mailer: Mailer) {}
      execute() {}
    }
    @UseCase()
    class Send {
      @Step() bare!: Bare;
    }
    await expect(providing(Mailer, provideUseCases(Send))).rejects.toThrow(
      /Bare has constructor parameters.*@Injectable/,
    );
    const factory = { provide: Bare, useFactory: () => new Bare(new Mailer()) };
    expect((await providing(factory, provideUseCases(Send))).get(Bare).mailer).toBeInstanceOf(Mailer);
  });

  it('for a transaction with no function, even when the runner is request-scoped', async () => {
    @UseCase({ transaction: true })
    class Pay {
      constructor(@Inject(REQUEST) readonly request: unknown) {}
      @Step() pay() {}
    }
    await expect(providing(provideUseCases(Pay))).rejects.toThrow('Pay needs a transaction');
  });

  it('for a provider of the use case itself, which no call would use', async () => {
    await expect(providing(Mailer, { provide: Invite, useValue: {} }, provideUseCases(Invite))).rejects.toThrow(
      /Invite has a provider of its own.*getRunnerToken\(Invite\)/,
    );
  });

  it('for a missing forRoot', async () => {
    await expect(boot({ providers: [Mailer, ...provideUseCases(Invite)] })).rejects.toThrow(
      'Invite has no engine. Import CaseworkModule.forRoot()',
    );
  });
});

describe('CaseworkModule refuses', () => {
  const feature = moduleOf({ providers: [Mailer, ...provideUseCases(Invite)] });
  const bootWith = (casework) => boot({ imports: [feature, casework] });

  it('a second forRoot', async () => {
    await expect(boot(withCasework({ imports: [moduleOf(withCasework({}))] }))).rejects.toThrow('one engine');
  });

  it('wrong options', async () => {
    await expect(bootWith(CaseworkModule.forRoot({ container: {} } as never))).rejects.toThrow('no option "container"');
    await expect(bootWith(CaseworkModule.forRoot({ limit: {} } as never))).rejects.toThrow('no option "limit"');
    await expect(bootWith(CaseworkModule.forRootAsync({ useFactory() {} } as never))).rejects.toThrow('must return');
  });

  it("to hide its factory's own error", async () => {
    const useFactory = () => Promise.reject(new Error('no database'));
    await expect(bootWith(CaseworkModule.forRootAsync({ useFactory }))).rejects.toThrow('no database');
    await expect(bootWith(CaseworkModule.forRootAsync({ inject: ['DB'], useFactory }))).rejects.toThrow('"DB"');
  });
});

describe('the decorators refuse', () => {
  it('a use case that an import cycle left undefined', () => {
    expect(() => InjectUseCase(undefined as never)).toThrow('forwardRef');
  });

  it('a wrong status, or a wrong place', () => {
    class Routes {
      get() {}
    }
    const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, 'get') as never;
    expect(() => Respond({ userRequired: 4010 })(Routes.prototype, 'get', descriptor)).toThrow(
      'Routes.get: "userRequired"',
    );
    expect(() => (Respond({}) as any)(Routes)).toThrow("Routes: @Respond goes on a route's method");
  });
});

describe('under strict', () => {
  const strictly = (useCase) =>
    boot({ imports: [CaseworkModule.forRoot({ strict: true })], providers: provideUseCases(useCase) });

  it('the boot stops for a forgotten decorator', async () => {
    @UseCase()
    class Rename {
      authorRequired() {}
      @Step() rename() {}
    }
    await expect(strictly(Rename)).rejects.toThrow('Rename.authorRequired has no decorator');
  });

  it('it goes on past a life-cycle hook, and a pre-condition that is built by hand and has no provider', async () => {
    class HasRole {
      constructor(private readonly role: string) {}
      satisfied(_input, { role }) {
        return role === this.role;
      }
    }
    @UseCase()
    class Ban {
      @PreCondition(HasRole) admin = new HasRole('admin');
      @Step() ban() {}
      onModuleInit() {}
    }
    const app = await strictly(Ban);
    const ban = async (role) => (await app.get(getRunnerToken(Ban)).execute({}, { role })).type;
    expect([await ban('member'), await ban('admin')]).toEqual(['admin', 'ok']);
    await app.close();
  });
});
