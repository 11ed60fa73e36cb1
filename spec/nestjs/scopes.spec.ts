import { Body, Controller, Inject, Injectable, Post, Scope } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, REQUEST } from '@nestjs/core';
import { Attribute, PreCondition, Step, UseCase, type Runner } from 'casework';
import { getRunnerToken, InjectUseCase, provideUseCases } from 'casework/nestjs';
import { boot, platforms, serve, withCasework } from './apps';

const CROWD = 200;

@Injectable({ scope: Scope.REQUEST })
class Session {
  readonly seen: string[] = [];
  constructor(@Inject(REQUEST) private readonly request: any) {}
  get user(): string {
    return this.request.headers['x-user'];
  }
}

/** Holds every request until all have arrived, so that they truly overlap. */
@Injectable()
class Gate {
  private readonly waiting: (() => void)[] = [];
  pass() {
    return new Promise<void>((resolve) => {
      if (this.waiting.push(resolve) === CROWD) this.waiting.forEach((release) => release());
    });
  }
}

@Injectable()
class SignedIn {
  constructor(private readonly session: Session) {}
  satisfied = () => this.session.seen.push(`condition ${this.session.user}`) > 0;
}

@UseCase()
class Recall {
  @Attribute() readonly note!: string;
  @Inject() private readonly session!: Session;
  @Step() recall() {
    return [...this.session.seen, `inner ${this.session.user} ${this.note}`];
  }
}

@UseCase()
class Remember {
  @Attribute() readonly note!: string;
  constructor(
    private readonly session: Session,
    private readonly gate: Gate,
  ) {}
  @PreCondition() signedIn!: SignedIn;
  @Step() async remember() {
    await this.gate.pass();
    this.session.seen.push(`step ${this.session.user} ${this.note}`);
  }
  @Step(Recall) recall!: Runner<Recall>;
}

@Controller()
class Notes {
  constructor(@InjectUseCase(Remember) private readonly remember: Runner<Remember>) {}
  @Post() post(@Body() body: unknown) {
    return this.remember.execute(body);
  }
}

describe('request-scoped providers', () => {
  for (const [name, platform] of Object.entries(platforms)) {
    it(`keep ${CROWD} concurrent requests apart on ${name}`, async () => {
      const providers = [Session, Gate, ...provideUseCases(Remember)];
      const { request, close } = await serve(platform, withCasework({ providers, controllers: [Notes] }));
      try {
        const crowd = Array.from({ length: CROWD }, (_, index) => index);
        const responses = await Promise.all(
          crowd.map((n) => request('POST /', { user: `u${n}`, body: { note: `n${n}` } })),
        );
        expect(responses.map(({ body }) => body)).toEqual(
          crowd.map((n) => [`condition u${n}`, `step u${n} n${n}`, `inner u${n} n${n}`]),
        );
        expect(await request('POST /', { body: {} })).toMatchObject({ status: 422, type: 'application/problem+json' });
      } finally {
        await close();
      }
    });
  }

  it('make only the runners above them request-scoped', async () => {
    @UseCase()
    class Plain {
      @Step() run() {}
    }
    @UseCase()
    class Guarded {
      @PreCondition() signedIn!: SignedIn;
      @Step() run() {}
    }
    @Injectable({ scope: Scope.REQUEST })
    @UseCase()
    class Marked {
      @Step() run() {}
    }
    const app = await boot(withCasework({ providers: [Session, ...provideUseCases(Plain, Guarded, Marked, Recall)] }));
    expect((await app.get(getRunnerToken(Plain)).execute()).type).toBe('ok');
    const scopeOf = (useCase) => app.get(ModuleRef).introspect(getRunnerToken(useCase)).scope;
    expect([Plain, Guarded, Marked, Recall].map(scopeOf)).toEqual([
      Scope.DEFAULT,
      Scope.REQUEST,
      Scope.REQUEST,
      Scope.REQUEST,
    ]);
    await expect(app.get(getRunnerToken(Plain)).execute().andThen(Recall)).rejects.toThrow(/Recall.*request-scoped/);
  });

  it('work with no HTTP, in a context made by hand', async () => {
    const app = await boot(withCasework({ providers: [Session, ...provideUseCases(Recall)] }));
    const context = ContextIdFactory.create();
    app.registerRequestByContextId({ headers: { 'x-user': 'cron' } }, context);
    const runner = await app.resolve(getRunnerToken(Recall), context);
    for (const note of ['a', 'b']) expect(await runner.execute({ note }).unwrap()).toEqual([`inner cron ${note}`]);
  });
});
