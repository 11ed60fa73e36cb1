import { UnrecoverableError } from 'bullmq';
import { AfterCommitError, all, DefinitionError, Engine, execute, failure, flow, type Call } from 'casework';
import { JobError } from 'casework/bullmq';
import { doing, Pay, raise } from './support/job-use-cases';
import { gate, until, useQueues } from './support/queues';

const queues = useQueues();

async function runOnWorker(useCase: any, workerOptions = {}) {
  queues.worker([useCase], workerOptions);
  return (await queues.queue().enqueue<any, any>(useCase, {}, {}, { attempts: 3 })).outcome();
}

describe('an answer', () => {
  it.each([
    ['a success', { cents: '5' }, { userId: 1 }],
    ['a failure', { cents: 500 }, { userId: 1 }],
    ['invalid input', { cents: 0 }, { userId: 1 }],
    ['a failed pre-condition', { cents: 'x' }, {}],
  ])('is what execute gives for %s, and is not retried', async (_, input: any, context) => {
    const queue = queues.queue();
    queues.worker([Pay]);
    const job = await queue.enqueue(Pay, input, context, { attempts: 3 });
    const parts = ({ status, type, value, useCase, member }: any) => ({
      status,
      type,
      value,
      useCase,
      member,
      subject: value.subject,
    });

    expect(parts(await job.outcome())).toEqual(parts(await execute(Pay, input, context)));
    const stored = await queue.bullmq.getJob(job.id);
    expect([await stored?.getState(), stored?.attemptsMade]).toEqual(['completed', 1]);
  });

  it('names the inner use case that ended a flow', async () => {
    expect(await runOnWorker(flow([Pay]))).toMatchObject({
      type: 'userRequired',
      useCase: Pay,
      member: 'userRequired',
    });
  });

  it('keeps the outcomes of all', async () => {
    const members = [doing(() => 1n), doing(() => raise(new RangeError('far')), { safe: true })];
    const [first, second] = (await runOnWorker(all(members))).value as any;
    expect(first.unwrap()).toBe(1n);
    expect(second.value.exception).toMatchObject({ name: 'RangeError', message: 'far' });
  });
});

describe('an exception', () => {
  it.each([{ safe: false }, { safe: true }])('is retried, with %j', async (options) => {
    const Flaky = doing((_, run) => (run < 3 ? raise(new Error('down')) : run), options);
    expect((await runOnWorker(Flaky)).value).toBe(3);
  });

  it.each([
    ['thrown', () => raise(new Error('SMTP is down'))],
    ['returned', () => failure(new Error('SMTP is down'))],
    ['a text', () => raise('SMTP is down')],
  ])('rejects with its message when attempts run out: %s', async (_, step) => {
    const Broken = doing(step);
    const error = await runOnWorker(Broken).catch((error) => error);
    expect(error).toBeInstanceOf(JobError);
    expect([error.code, error.message, Broken.runs]).toEqual(['failed', 'SMTP is down', 3]);
  });

  it('may be undefined', async () => {
    await expect(runOnWorker(doing(() => raise(undefined)))).rejects.toMatchObject({ code: 'failed' });
  });

  it('is final when it is an UnrecoverableError', async () => {
    const Hopeless = doing(() => raise(new UnrecoverableError('no such account')));
    await expect(runOnWorker(Hopeless)).rejects.toThrow('no such account');
    expect(Hopeless.runs).toBe(1);
  });
});

describe('committed work is never run again', () => {
  const mailFails = (call: Call) => (call.afterCommit(() => raise(new Error('no mail'))), 'saved');

  it('when an afterCommit effect throws', async () => {
    const Save = doing(mailFails);
    const error = await runOnWorker(Save).catch((error) => error);
    expect(error).toBeInstanceOf(AfterCommitError);
    expect([error.outcome.value, error.errors[0].message, Save.runs]).toEqual(['saved', 'no mail', 1]);
    expect(queues.errors.map(({ message }) => message)).toEqual([
      'Job 1 (Work) succeeded, but an error came after its commit: no mail',
    ]);
    expect(await queues.queue().bullmq.getCompletedCount()).toBe(1);
  });

  it('when a middleware throws afterwards', async () => {
    const Save = doing(() => 'saved');
    const engine = new Engine({
      middleware: [async ({ kind }, next) => (await next()) && kind === 'useCase' && raise(new Error('no audit'))],
    });
    await expect(runOnWorker(Save, { engine })).rejects.toMatchObject({ outcome: { value: 'saved' } });
    expect(Save.runs).toBe(1);
  });

  it.each([{ safe: false }, { safe: true }])(
    "when it was a step's own call, whose outcome is not the job's, with %j",
    async (options) => {
      const Save = doing(mailFails);
      await expect(runOnWorker(doing(() => execute(Save), options))).rejects.toMatchObject({ code: 'failed' });
      expect(Save.runs).toBe(1);
    },
  );

  it.each([
    [{ invoice: new (class Invoice {})() }, 'value.invoice is an instance of Invoice'],
    [[() => 1], 'value.0 is a function'],
    [
      { rows: [Object.defineProperty({}, 'total', { enumerable: true, get: () => raise(new Error()) })] },
      'reading it threw',
    ],
  ])('when its value cannot be stored (%#)', async (value, reason) => {
    const Save = doing(() => value);
    await expect(runOnWorker(Save)).rejects.toThrow(`Job 1 ended with the success 'ok', but ${reason}`);
    expect([Save.runs, await queues.queue().bullmq.getCompletedCount()]).toEqual([1, 1]);
  });
});

describe('a worker', () => {
  it('refuses two use cases of one name, an empty list, and what is no use case', () => {
    expect(() => queues.worker([doing(() => 1), doing(() => 2)])).toThrow('two use cases named Work');
    expect(() => queues.worker([])).toThrow('has no use case to run');
    expect(() => queues.worker([class Plain {}])).toThrow(DefinitionError);
    expect(() => queues.worker([[Pay, undefined as never]])).toThrow('must be its runner');
  });

  it.each([
    [
      'Refund',
      { casework: 1, input: {}, context: {} },
      'asks for Refund, which this worker does not list. It runs Pay.',
    ],
    ['Pay', { casework: 3 }, 'has format version 3, and this Casework reads versions 1 and 2.'],
    ['Pay', { cents: 5 }, 'has no format version'],
    ['Pay', null, 'has no format version'],
    ['Pay', { casework: 1, input: { clone: [[2, 5]] } }, 'has a damaged input or context.'],
  ])('fails and keeps the job %s with %j', async (name, data, reason) => {
    const queue = queues.queue();
    queues.worker([Pay], { removeOnFail: { count: 0 } });
    const added = await queue.bullmq.add(name, data, { attempts: 3, removeOnFail: true });
    await expect(queue.job(Pay, added.id as string).outcome()).rejects.toThrow(reason);
    expect(await queue.bullmq.getFailed()).toMatchObject([{ data, attemptsMade: 1 }]);
  });

  it('lets a running job end when it is closed, however long that takes, and takes no other', async () => {
    const { open, opened } = gate();
    const Slow = doing(() => opened.then(() => 'done'));
    const queue = queues.queue();
    const worker = queues.worker([Slow], { connectionTimeout: 1000 });
    const [job] = [await queue.enqueue(Slow), await queue.enqueue(Slow)];
    await until(() => Slow.runs);
    setTimeout(open, 1500);
    await worker.close();
    expect(await queue.bullmq.getJobCounts('completed', 'waiting')).toMatchObject({ completed: 1, waiting: 1 });
    expect((await job.outcome()).value).toBe('done');
  });
});
