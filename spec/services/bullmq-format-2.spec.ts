import { inspect } from 'node:util';
import { Worker } from 'bullmq';
import { Attribute, Attributes, execute, Kind, Step, UseCase } from 'casework';
import { Min } from 'class-validator';
import fixtures from '../bullmq/fixtures/version-2.json';
import { useQueues } from './support/queues';

// Jobs in this format stand in users' queues. Never edit the fixtures: a new format gets a new file beside them.

const queues = useQueues();

class Money extends Attributes {
  @Attribute(Kind.Integer) readonly cents!: number;
}
@UseCase()
class Refund {
  @Attribute(Money) amount!: Money;
  @Attribute(Kind.Integer, { optional: true }) @Min(1) parts?: number;
  @Attribute(Buffer, { optional: true }) signature?: Buffer;
  @Attribute(File, { optional: true }) receipt?: File;
  @Step() refund(input: object) {
    return input;
  }
}

const amount = Money.from({ cents: 250 });
const receipt = new File(['paid'], 'receipt.txt', { type: 'text/plain', lastModified: 5 });
const inputs: Record<keyof typeof fixtures, any> = {
  'a value object': { amount },
  'binary data': { amount: { cents: 250 }, signature: Buffer.from('Ada'), receipt },
  'invalid input': { amount, parts: 0 },
};

describe.each(Object.entries(fixtures))('version 2, with %s', (title, { name, data, returnvalue }) => {
  const input = inputs[title as keyof typeof fixtures];

  it('is what a queue writes', async () => {
    const queue = queues.queue();
    const job = await queue.bullmq.getJob((await queue.enqueue(Refund, input)).id);
    expect([job?.name, job?.data]).toEqual([name, data]);
  });

  it('is what a worker reads, and writes', async () => {
    const worker = queues.worker([Refund]);
    const result = new Promise((resolve) => worker.bullmq.once('completed', (_job, result) => resolve(result)));
    await queues.queue().bullmq.add(name, data);
    expect(await result).toEqual(returnvalue);
  });

  it('is what outcome() reads', async () => {
    const queue = queues.queue();
    queues.track(new Worker(queues.name, async () => returnvalue, { connection: queues.redis.connection }));
    const outcome = await queue.job(Refund, (await queue.bullmq.add('any', {})).id as string).outcome();
    const show = async ({ type, value }: any) => [type, inspect(value), value.subject, await value.receipt?.text()];
    expect(await show(outcome)).toStrictEqual(await show(await execute(Refund, input)));
  });
});

it('answers a version 1 job in version 1, though its subject holds an instance', async () => {
  const queue = queues.queue();
  queues.worker([Refund]);
  const job = await queue.enqueue(Refund, { amount: { cents: 250 }, parts: 0 });
  expect((await job.outcome()).type).toBe('validationFailed');
  expect(await queue.bullmq.getJob(job.id)).toMatchObject({ data: { casework: 1 }, returnvalue: { casework: 1 } });
});

it('keeps a job that holds a class which the worker lacks', async () => {
  @UseCase({ name: 'Refund' })
  class Older {
    @Step() refund() {}
  }
  const queue = queues.queue();
  queues.worker([Older]);
  const job = await queue.enqueue(Refund, { amount }, {}, { removeOnFail: true });
  await expect(job.outcome()).rejects.toThrow('Job 1 holds an instance of Money, the type of Refund.amount');
  expect(await queue.bullmq.getFailedCount()).toBe(1);
});
