import { Inject, Injectable, Module, Scope, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { ModuleRef, NestFactory } from '@nestjs/core';
import { Attribute, Engine, Step, UseCase, type Runner } from 'casework';
import { UseCaseWorker } from 'casework/bullmq';
import { CaseworkModule, getRunnerToken, InjectUseCase, provideUseCases } from 'casework/nestjs';
import { useQueues } from './support/queues';

const queues = useQueues();

@Injectable()
class Outbox {
  readonly sent: string[] = [];
}

@UseCase()
class SendMail {
  @Attribute() to!: string;
  constructor(
    private readonly outbox: Outbox,
    @Inject('SENDER') private readonly sender: string,
  ) {}
  @Step() send() {
    return this.outbox.sent.push(`${this.sender} to ${this.to}`);
  }
}

@Injectable({ scope: Scope.REQUEST })
class UnitOfWork {
  changes = 0;
}

@UseCase()
class Change {
  constructor(private readonly unit: UnitOfWork) {}
  @Step() change() {
    return ++this.unit.changes;
  }
}

type Start = (parts: { engine: Engine; sendMail: Runner<SendMail>; module: ModuleRef }) => UseCaseWorker;

async function boot(start: Start) {
  @Injectable()
  class Jobs implements OnApplicationBootstrap, OnModuleDestroy {
    private worker?: UseCaseWorker;
    constructor(
      readonly engine: Engine,
      @InjectUseCase(SendMail) readonly sendMail: Runner<SendMail>,
      readonly module: ModuleRef,
    ) {}
    onApplicationBootstrap() {
      this.worker = start(this);
    }
    onModuleDestroy() {
      return this.worker?.close();
    }
  }
  @Module({
    providers: [
      Outbox,
      UnitOfWork,
      Jobs,
      { provide: 'SENDER', useValue: 'shop' },
      ...provideUseCases(SendMail, Change),
    ],
  })
  class Feature {}

  const seen: string[] = [];
  @Module({
    imports: [CaseworkModule.forRoot({ middleware: [({ kind }, next) => (seen.push(kind), next())] }), Feature],
  })
  class App {}
  const app = queues.track(await NestFactory.createApplicationContext(App, { logger: false, abortOnError: false }));
  return { app, seen };
}

it.each<[string, Start]>([
  [
    'engine',
    ({ engine }) => new UseCaseWorker(queues.name, [SendMail], { connection: queues.redis.connection, engine }),
  ],
  [
    'runner',
    ({ sendMail }) => new UseCaseWorker(queues.name, [[SendMail, sendMail]], { connection: queues.redis.connection }),
  ],
])("runs a use case with the application's providers and middleware, given its %s", async (_, start) => {
  const { app, seen } = await boot(start);
  await app.get(getRunnerToken(SendMail)).execute({ to: 'ada' });
  const job = await queues.queue().enqueue(SendMail, { to: 'bob' });
  expect((await job.outcome()).value).toBe(2);
  expect(app.get(Outbox).sent).toEqual(['shop to ada', 'shop to bob']);
  expect(seen).toEqual(['useCase', 'step', 'useCase', 'step']);
});

it('gives each job request-scoped providers of its own', async () => {
  const { connection } = queues.redis;
  await boot(
    ({ module }) =>
      new UseCaseWorker(queues.name, [[Change, () => module.resolve(getRunnerToken(Change))]], {
        connection,
        concurrency: 5,
      }),
  );
  const queue = queues.queue();
  const changes = Array.from({ length: 20 }, async () => (await (await queue.enqueue(Change)).outcome()).value);
  expect(await Promise.all(changes)).toEqual(Array(20).fill(1));
});
