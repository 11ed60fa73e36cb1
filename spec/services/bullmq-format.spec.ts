import { inspect } from 'node:util';
import { Worker } from 'bullmq';
import { all, Attribute, execute, Kind, PreCondition, Step, success, UseCase, type Call } from 'casework';
import fixtures from '../bullmq/fixtures/version-1.json';
import { useQueues } from './support/queues';

// Jobs in this format stand in users' queues. Never edit the fixtures: a new format gets a new file beside them.

const queues = useQueues();

@UseCase()
class SendInvoice {
  @Attribute(Kind.Integer) invoiceId!: number;
  @Attribute(Kind.Array, { optional: true }) extras?: unknown[];
  @PreCondition() userRequired(_input: unknown, { userId }: { userId?: number }) {
    return userId === 1;
  }
  @Step() send(input: object) {
    return success('sent', input);
  }
}
@UseCase({ safe: true })
class Break {
  @Step() run() {
    throw new RangeError('too far');
  }
}
@UseCase()
class Announce {
  @Step() run(_input: unknown, _context: unknown, call: Call) {
    call.afterCommit(() => Promise.reject(new Error('no mail')));
  }
}
@UseCase()
class Open {
  @Step() run() {
    return new URL('https://example.com');
  }
}

const extras = [new Date('2024-03-10'), 9007199254740993n, new Map([['a', 7]]), new Set(['a']), undefined, NaN, -0];
const calls: Record<keyof typeof fixtures, [useCase: any, input?: any, context?: any]> = {
  'plain data': [SendInvoice, { invoiceId: 7 }, { userId: 1 }],
  'more than JSON holds': [SendInvoice, { invoiceId: 7, extras }, { userId: 1 }],
  'invalid input': [SendInvoice, { invoiceId: 'x' }, { userId: 1 }],
  'no input and no context': [SendInvoice],
  'a list of outcomes': [all([Break], { name: 'Everything' })],
  'an error after the commit': [Announce],
  'a value that cannot be stored': [Open],
};

/** Leaves a job in Redis that was completed with this result. */
async function completedWith(returnvalue: unknown) {
  const { bullmq } = queues.queue();
  queues.track(new Worker(queues.name, async () => returnvalue, { connection: queues.redis.connection }));
  return (await bullmq.add('any', {})).id as string;
}

describe.each(Object.entries(fixtures))('version 1, with %s', (title, { name, data, returnvalue }) => {
  const [useCase, input, context] = calls[title as keyof typeof fixtures];

  it('is what a queue writes', async () => {
    const queue = queues.queue();
    const job = await queue.bullmq.getJob((await queue.enqueue<any, any>(useCase, input, context)).id);
    expect([job?.name, job?.data]).toEqual([name, data]);
  });

  it('is what a worker reads, and writes', async () => {
    const worker = queues.worker([useCase]);
    const result = new Promise((resolve) => worker.bullmq.once('completed', (_job, result) => resolve(result)));
    await queues.queue().bullmq.add(name, data);
    expect(await result).toEqual(returnvalue);
  });

  it('is what outcome() reads', async () => {
    const read = queues
      .queue()
      .job(useCase, await completedWith(returnvalue))
      .outcome();
    const show = (call: Promise<unknown>) =>
      call.then(inspect, ({ name, outcome, errors }) => inspect([name, outcome, String(errors)]));
    if ('unstorable' in returnvalue) await expect(read).rejects.toThrow(returnvalue.unstorable);
    else expect(await show(read)).toBe(await show(execute<any, any>(useCase, input, context)));
  });
});

it('refuses a result of a later version', async () => {
  const job = queues.queue().job(SendInvoice, await completedWith({ casework: 3 }));
  await expect(job.outcome()).rejects.toThrow(
    'The result of job 1 has format version 3, and this Casework reads versions 1 and 2.',
  );
});
