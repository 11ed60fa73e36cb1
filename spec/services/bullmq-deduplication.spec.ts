import { Attribute, Step, UseCase } from 'casework';
import { itSince } from './support/bullmq-version';
import { gate, until, useQueues } from './support/queues';

const queues = useQueues();

function echo(hold?: Promise<void>) {
  @UseCase()
  class Echo {
    static started: number[] = [];
    @Attribute() n!: number;
    @Step() async echo() {
      Echo.started.push(this.n);
      await hold;
      return this.n;
    }
  }
  return Echo;
}

const answerOf = (job: { outcome(): Promise<{ value: unknown }> }) =>
  job.outcome().then(
    ({ value }) => value,
    ({ code, message }) => `${code}: ${message}`,
  );

itSince('5.81')('gives a duplicate the job that was there', async () => {
  const [Echo, queue, options] = [echo(), queues.queue(), { deduplication: { id: 'same' } }];
  const jobs = [await queue.enqueue(Echo, { n: 1 }, {}, options), await queue.enqueue(Echo, { n: 2 }, {}, options)];
  queues.worker([Echo]);
  expect([jobs[1].id, await Promise.all(jobs.map(answerOf))]).toEqual([jobs[0].id, [1, 1]]);
});

itSince('5.81').each([{}, { removeOnComplete: true }])(
  'with keepLastIfActive, gives the last call its own outcome and tells the others why they have none: %j',
  async (defaultJobOptions) => {
    const { open, opened } = gate();
    const [Echo, queue] = [echo(opened), queues.queue({ defaultJobOptions })];
    const enqueue = (n: number) =>
      queue.enqueue(Echo, { n }, {}, { deduplication: { id: 'a', keepLastIfActive: true } });
    const jobs = [await enqueue(1), await enqueue(2)];
    queues.worker([Echo]);
    await until(() => Echo.started.length);
    jobs.push(await enqueue(3), await enqueue(4));

    const elsewhere = queues.queue();
    const answers = Promise.all([...jobs, ...jobs.map(({ id }) => elsewhere.job(Echo, id))].map(answerOf));
    await expect(jobs[3].outcome({ timeout: 300 })).rejects.toMatchObject({ code: 'timeout' });
    open();
    const gaveWay = expect.stringMatching(`^refused: .* did not run: it gave way to job ${jobs[0].id}`);
    expect(await answers).toEqual([1, gaveWay, gaveWay, 4, 1, gaveWay, gaveWay, 4]);
    expect(Echo.started).toEqual([1, 4]);
  },
);

itSince('5.81')('with replace, says which job took the place of a call, or kept it', async () => {
  const { open, opened } = gate();
  const [Echo, queue] = [echo(opened), queues.queue()];
  const enqueue = (n: number) =>
    queue.enqueue(Echo, { n }, {}, { delay: 100, deduplication: { id: 'a', replace: true } });
  const first = await enqueue(1);
  const waiting = answerOf(first);
  const second = await enqueue(2);
  queues.worker([Echo]);
  await until(() => Echo.started.length);
  const third = await enqueue(3);
  open();
  const replaced = `refused: Job ${first.id} was deduplicated and did not run: the later job ${second.id} replaced it.`;
  expect(await Promise.all([waiting, ...[first, second, third].map(answerOf)])).toEqual([
    replaced,
    replaced,
    2,
    expect.stringContaining(`it gave way to job ${second.id}`),
  ]);
});
