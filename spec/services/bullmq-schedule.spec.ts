import { setTimeout as sleep } from 'node:timers/promises';
import { Attribute, Step, UseCase } from 'casework';
import { doing, Pay, raise } from './support/job-use-cases';
import { until, useQueues } from './support/queues';

const queues = useQueues();

it('runs a use case with its input and context until it is unscheduled', async () => {
  const seen: unknown[] = [];
  @UseCase()
  class Report {
    @Attribute(Date) since!: Date;
    @Attribute(Buffer) logo!: Buffer;
    @Step() send(_input: unknown, { tenant }: { tenant: bigint }) {
      seen.push([this.since, String(this.logo), tenant]);
    }
  }
  const queue = queues.queue();
  queues.worker([Report]);
  await queue.schedule('report', Report, { since: new Date(5), logo: Buffer.from('C') }, { tenant: 7n }, { every: 50 });
  await until(() => seen.length >= 3);
  expect(seen.slice(0, 3)).toEqual(Array(3).fill([new Date(5), 'C', 7n]));

  expect([await queue.unschedule('report'), await queue.unschedule('report')]).toEqual([true, false]);
  await sleep(200);
  const runs = seen.length;
  await sleep(300);
  expect([seen.length, await queue.bullmq.getDelayedCount()]).toEqual([runs, 0]);
});

it('follows a pattern in its time zone, and is replaced by a schedule of the same id', async () => {
  const queue = queues.queue();
  await queue.schedule('pay', Pay, { cents: 1 }, { userId: 1 }, { pattern: '0 1 * * *' });
  await queue.schedule('pay', Pay, { cents: 2 }, { userId: 1 }, { pattern: '0 3 * * *', tz: 'Asia/Kolkata' });
  const schedules = await queue.bullmq.getJobSchedulers();
  expect(schedules.map(({ next }) => new Date(next!).toISOString().slice(11, 16))).toEqual(['21:30']);
  expect((await queue.bullmq.getDelayed()).map(({ data }) => data)).toEqual([
    { casework: 1, input: { json: { cents: 2 } }, context: { json: { userId: 1 } } },
  ]);
});

it('gives each run the job options, and goes on after a run that failed', async () => {
  const Broken = doing(() => raise(new Error('down')));
  const queue = queues.queue();
  queues.worker([Broken]);
  await queue.schedule('broken', Broken, {}, {}, { every: 50, limit: 2 }, { attempts: 2 });
  await until(async () => (await queue.bullmq.getFailedCount()) === 2);
  expect(Broken.runs).toBe(4);
});

it.each([
  [undefined, 'say when it runs'],
  [{ cron: '* * * * *' }, 'say when it runs'],
  [{ every: 5, pattern: '* * * * *' }, 'say when it runs'],
  [{ every: -1 }, '"every" must be'],
  [{ every: '5m' }, '"every" must be'],
  [{ pattern: ' ' }, '"pattern" must be'],
  [{ pattern: '61 * * * *' }, ''],
  [{ pattern: '* * * * *', tz: 'Europe/Olso' }, '"tz" must be'],
  [{ pattern: '0 0 1 1 *', startDate: '2200-02-01', endDate: '2200-03-01' }, 'it would never run'],
])('refuses %j, and keeps the schedule that there was', async (repeat: any, reason) => {
  const queue = queues.queue();
  await queue.schedule('pay', Pay, { cents: 1 }, {}, { pattern: '0 1 * * *' });
  await expect(queue.schedule('pay', Pay, { cents: 1 }, {}, repeat)).rejects.toMatchObject({
    code: 'refused',
    message: expect.stringContaining(`Pay was not scheduled: ${reason}`),
  });
  expect(await queue.bullmq.getJobSchedulers()).toMatchObject([{ pattern: '0 1 * * *' }]);
});

it('refuses what enqueue refuses', async () => {
  @UseCase()
  class Sync {
    @Attribute({ secret: true }) apiKey!: string;
    @Step() sync() {}
  }
  const [queue, every] = [queues.queue(), { every: 1000 }];
  await expect(queue.schedule('a', Sync, { apiKey: 'k' }, {}, every)).rejects.toThrow('input.apiKey is secret');
  await expect(queue.schedule('', Pay, { cents: 1 }, {}, every)).rejects.toThrow("A schedule's id is a text");
  await queue.close();
  await expect(queue.schedule('a', Pay, { cents: 1 }, {}, every)).rejects.toMatchObject({ code: 'closed' });
  await expect(queue.unschedule('a')).rejects.toMatchObject({ code: 'closed' });
});
