import { context, propagation } from '@opentelemetry/api';
import { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } from '@opentelemetry/core';
import { Engine, Step, UseCase } from 'casework';
import { tracing } from 'casework/opentelemetry';
import { inSpan, useSdk } from '../opentelemetry/sdk';
import { useQueues } from './support/queues';

const queues = useQueues();
const { paths } = useSdk();
const engine = new Engine({ middleware: [tracing()] });
afterEach(() => propagation.disable());

@UseCase()
class Mail {
  @Step() send() {
    return propagation.getActiveBaggage()?.getEntry('tenant')?.value ?? null;
  }
}

it("goes on in each caller's trace, and in no other, with no propagator", async () => {
  const queue = queues.queue();
  await inSpan('start-up', () => queues.worker([Mail], { engine }));
  const jobs = [
    await inSpan('first', () => queue.enqueue(Mail)),
    await inSpan('second', () => queue.enqueue(Mail)),
    await queue.enqueue(Mail),
    await inSpan('opted out', () => queue.enqueue(Mail, {}, {}, { telemetry: { omitContext: true } })),
  ];
  await Promise.all(jobs.map((job) => job.outcome()));
  expect(paths().filter((path) => path.endsWith('send'))).toEqual([
    'first > Mail > Mail.send',
    'second > Mail > Mail.send',
    'Mail > Mail.send',
    'Mail > Mail.send',
  ]);
});

it("uses the application's propagator, so baggage travels too", async () => {
  propagation.setGlobalPropagator(
    new CompositePropagator({ propagators: [new W3CTraceContextPropagator(), new W3CBaggagePropagator()] }),
  );
  const queue = queues.queue();
  queues.worker([Mail], { engine });
  const withTenant = propagation.setBaggage(context.active(), propagation.createBaggage({ tenant: { value: 'acme' } }));
  const job = await context.with(withTenant, () => inSpan('request', () => queue.enqueue(Mail)));
  expect((await job.outcome()).value).toBe('acme');
  expect(paths()).toContain('request > Mail > Mail.send');
});

it('runs a traced job where OpenTelemetry is not installed', async () => {
  const job = await inSpan('request', () => queues.queue().enqueue(Mail));
  jest.resetModules().doMock('@opentelemetry/api', () => {
    throw new Error('Cannot find module');
  });
  const [casework, bullmq] = [require('casework'), require('casework/bullmq')];
  @casework.UseCase({ name: 'Mail' })
  class Untraced {
    @casework.Step() send() {
      return 'sent';
    }
  }
  const { connection } = queues.redis;
  queues.track(new bullmq.UseCaseWorker(queues.name, [Untraced], { connection }));
  const own = await queues
    .track(new bullmq.UseCaseQueue(queues.name, { connection, connectionTimeout: 30_000 }))
    .enqueue(Untraced);
  expect([(await job.outcome()).value, (await own.outcome()).value]).toEqual(['sent', 'sent']);
});
