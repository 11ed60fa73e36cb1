import { Attribute, Engine, failure, flow, PreCondition, Step, UseCase } from 'casework';
import { UseCaseQueue, UseCaseWorker } from 'casework/bullmq';
import { expectTypeOf } from 'expect-type';

class UserRequired {
  satisfied(_input: unknown, { userId }: { userId: number | null }): boolean {
    return userId !== null;
  }
}

@UseCase()
class SendInvoice {
  @Attribute() readonly invoiceId!: number;
  @PreCondition() userRequired!: UserRequired;
  @Step() send() {
    return this.invoiceId > 0 ? { sentAt: new Date() } : failure('unknownInvoice', { id: this.invoiceId });
  }
}

@UseCase()
class Tidy {
  @Step() tidy(): void {}
}

export async function caller(queue: UseCaseQueue, body: unknown): Promise<void> {
  const job = await queue.enqueue(SendInvoice, { invoiceId: 7 }, { userId: 1 }, { attempts: 5 });
  await queue.enqueue(SendInvoice, body, { userId: 1 });
  await queue.enqueue(Tidy);
  // @ts-expect-error the input lacks invoiceId
  await queue.enqueue(SendInvoice, {}, { userId: 1 });
  // @ts-expect-error the pre-condition needs a context
  await queue.enqueue(SendInvoice, { invoiceId: 7 });
  // @ts-expect-error BullMQ has no such option
  await queue.enqueue(Tidy, {}, {}, { retries: 5 });
  // @ts-expect-error a flow with no whitelist takes no untyped input
  await queue.enqueue(flow([SendInvoice]), body, { userId: 1 });

  const outcome = await job.outcome({ timeout: 1000 });
  expectTypeOf(queue.job(SendInvoice, job.id)).toEqualTypeOf(job);
  expectTypeOf(outcome.type).toEqualTypeOf<'ok' | 'unknownInvoice' | 'userRequired' | 'validationFailed'>();
  expectTypeOf(outcome.unwrap()).toEqualTypeOf<{ sentAt: Date }>();

  const partly = outcome
    .when('success', () => 1)
    .when('unknownInvoice', ({ id }) => id)
    .when('validationFailed', ({ errors }) => errors.length);
  // @ts-expect-error userRequired is unhandled
  partly.exhaustive();
  // @ts-expect-error the pre-condition's instance stays on the worker
  partly.when('userRequired', ({ condition }) => condition);
  expectTypeOf(partly.when('userRequired', ({ name }) => name.length).exhaustive()).toBeNumber();
}

export function workers(engine: Engine, connection: { host: string }): void {
  const runner = engine.runner(SendInvoice);
  new UseCaseWorker('mail', [Tidy, flow([Tidy]), [SendInvoice, runner]], { connection, engine, concurrency: 2 });
  new UseCaseWorker('mail', [[SendInvoice, async () => runner]], { connection });
  // @ts-expect-error a worker lists classes, not names
  new UseCaseWorker('mail', ['SendInvoice'], { connection });
}

export async function schedules(queue: UseCaseQueue, body: unknown): Promise<void> {
  const hourly = { every: 3_600_000 };
  await queue.schedule('invoice', SendInvoice, { invoiceId: 7 }, { userId: 1 }, hourly, { attempts: 2 });
  await queue.schedule('invoice', SendInvoice, body, { userId: 1 }, hourly);
  await queue.schedule('tidy', Tidy, undefined, undefined, { pattern: '0 3 * * *', tz: 'Europe/Oslo' });
  // @ts-expect-error the input lacks invoiceId
  await queue.schedule('invoice', SendInvoice, {}, { userId: 1 }, hourly);
  // @ts-expect-error the pre-condition needs a context
  await queue.schedule('invoice', SendInvoice, { invoiceId: 7 }, undefined, hourly);
  // @ts-expect-error it must say when
  await queue.schedule('tidy', Tidy, {}, {}, { tz: 'Europe/Oslo' });
  // @ts-expect-error and in one way only
  await queue.schedule('tidy', Tidy, {}, {}, { every: 5, pattern: '* * * * *' });
  expectTypeOf(await queue.unschedule('tidy')).toBeBoolean();
}
