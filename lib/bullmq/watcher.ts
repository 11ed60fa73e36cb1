import { QueueEvents, type Queue } from 'bullmq';
import { askRedis, within } from './deadline';
import { JobError } from './job-error';

/** How a job ended: with what its worker returned, or with the reason why there is nothing. */
type End = { readonly returned: unknown } | JobError;
type Listener = (end: End) => void;

const FIRST_LOOK_AGAIN = 250;
const LONGEST_PAUSE = 4000;
const STILL_THERE = 'The job is not affected: ask for its outcome again.';

/** Waits for the jobs of a queue to end. Events tell at once, but can be missed, so it also looks now and then. */
export class Watcher {
  private readonly listeners = new Map<string, Set<Listener>>();
  private events: QueueEvents | undefined;
  private lastReading: Promise<unknown> = Promise.resolve();
  private nextReading: Promise<Map<string, () => End>> | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly connectionTimeout: number,
  ) {}

  /** What the job's worker returned. */
  async resultOf(id: string, timeout: number): Promise<unknown> {
    let tell!: Listener;
    const told = new Promise<End>((resolve) => (tell = resolve));
    const listeners = this.listeners.get(id) ?? new Set();
    this.listeners.set(id, listeners.add(tell));

    let timer: NodeJS.Timeout | undefined;
    const look = async (pause: number): Promise<void> => {
      const end = await this.lookUp(id).catch((cause: Error) =>
        cause instanceof JobError ? cause : new JobError('unreachable', `${cause.message} ${STILL_THERE}`, { cause }),
      );
      if (end) return tell(end);
      if (!listeners.has(tell) || this.queue.closing) return;
      this.events ??= this.listen();
      timer = setTimeout(look, pause, Math.min(2 * pause, LONGEST_PAUSE));
    };
    void look(FIRST_LOOK_AGAIN);

    const end = await within(
      timeout,
      told,
      () => new JobError('timeout', `Job ${id} has not ended within ${timeout} ms. It may still run.`),
    );
    clearTimeout(timer);
    listeners.delete(tell);
    if (listeners.size === 0) this.listeners.delete(id);
    if (end instanceof JobError) throw end;
    return end.returned;
  }

  async close(): Promise<void> {
    for (const id of this.listeners.keys())
      this.tell(
        id,
        new JobError('closed', `Queue ${this.queue.name} was closed before job ${id} ended. It may still run.`),
      );
    // Its own close() never ends while Redis is down.
    this.events?.close().catch(() => undefined);
    await this.events?.backend.close(true);
  }

  private listen(): QueueEvents {
    const { connection, prefix, skipVersionCheck } = this.queue.opts;
    // With a blocking timeout, BullMQ would leave a timer behind when it is closed while Redis is down.
    return new QueueEvents(this.queue.name, { connection, prefix, skipVersionCheck, blockingTimeout: 0 })
      .on('completed', ({ jobId, returnvalue }) => this.tell(jobId, { returned: returnvalue }))
      .on('failed', ({ jobId, failedReason }) => this.tell(jobId, new JobError('failed', failedReason)))
      .on('error', (error) => this.queue.closing || this.queue.emit('error', error));
  }

  private tell(id: string, end: End): void {
    this.listeners.get(id)?.forEach((listener) => listener(end));
  }

  private async lookUp(id: string): Promise<End | undefined> {
    const [state, text] = (await this.ask(() => this.queue.backend.isFinished(id, true))) as [number, string];
    if (state === 0) return undefined;
    if (state === 1) return { returned: JSON.parse(text) };
    if (state === 2) return new JobError('failed', text);
    const recorded = (await this.recordedEnds()).get(id);
    return (
      recorded?.() ??
      new JobError('missing', `Queue ${this.queue.name} has no job ${id}. It never had, or the job was removed.`)
    );
  }

  /** A job that was removed when it ended is still among the queue's latest events. One reading serves all who wait for it. */
  private recordedEnds(): Promise<Map<string, () => End>> {
    if (this.nextReading === undefined) {
      this.nextReading = this.lastReading.then(() => {
        this.nextReading = undefined;
        return this.ask(() => readEnds(this.queue));
      });
      this.lastReading = this.nextReading.then(
        () => undefined,
        () => undefined,
      );
    }
    return this.nextReading;
  }

  private ask<T>(question: () => Promise<T>): Promise<T> {
    return askRedis(this.queue, this.connectionTimeout, question, () => STILL_THERE);
  }
}

async function readEnds(queue: Queue): Promise<Map<string, () => End>> {
  const client = await queue.backend.client;
  const streams: [key: string, entries: [id: string, fields: string[]][]][] | null = await client.xread([
    { key: queue.toKey('events'), id: '0' },
  ]);
  const ends = new Map<string, () => End>();
  for (const [, fields] of streams?.[0]?.[1] ?? []) {
    const field = (name: string): string =>
      fields[fields.findIndex((each, index) => index % 2 === 0 && each === name) + 1] ?? '';
    const event = field('event');
    if (event === 'completed') ends.set(field('jobId'), () => ({ returned: JSON.parse(field('returnvalue')) }));
    else if (event === 'failed') ends.set(field('jobId'), () => new JobError('failed', field('failedReason')));
    // An id can be used again, and a failed job can be retried by hand.
    else if (event === 'added' || event === 'waiting') ends.delete(field('jobId'));
  }
  return ends;
}
