import { QueueEvents, type Queue } from 'bullmq';
import type { Asker } from './asker';
import { within } from './deadline';
import { History, type Fate } from './history';
import { patient, sever, stateOf } from './insides';
import { JobError } from './job-error';

/** How a job ended: with what its worker returned, or with the reason why there is nothing. */
type End = { readonly returned: unknown } | JobError;
type Listener = (end: End) => void;

/** A job that is waited for. */
export interface Awaited {
  readonly id: string;
  /** The job that deduplication found in its place. Only when that has ended is it known whether this one runs. */
  behind?: string | undefined;
}

const FIRST_LOOK_AGAIN = 250;
const LONGEST_PAUSE = 4000;
const STILL_THERE = 'The job is not affected: ask for its outcome again.';

/** Waits for the jobs of a queue to end. Events tell at once, but can be missed, so it also looks now and then. */
export class Watcher {
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly history: History;
  private events: QueueEvents | undefined;
  private closed = false;

  constructor(
    private readonly queue: Queue,
    private readonly asker: Asker,
  ) {
    this.history = new History(queue, (question) => this.ask(question));
  }

  /** What the job's worker returned. */
  async resultOf(job: Awaited, timeout: number): Promise<unknown> {
    const { id } = job;
    let tell!: Listener;
    const told = new Promise<End>((resolve) => (tell = resolve));
    const listeners = this.listeners.get(id) ?? new Set();
    this.listeners.set(id, listeners.add(tell));

    let timer: NodeJS.Timeout | undefined;
    const look = async (pause: number): Promise<void> => {
      const end = await this.lookUp(job).catch((cause: Error) =>
        cause instanceof JobError ? cause : new JobError('unreachable', `${cause.message} ${STILL_THERE}`, { cause }),
      );
      if (end) return tell(end);
      if (this.closed || this.queue.closing) return tell(this.closedOn(id));
      if (!listeners.has(tell)) return;
      this.listen();
      timer = setTimeout(look, pause, Math.min(2 * pause, LONGEST_PAUSE));
    };
    void look(FIRST_LOOK_AGAIN);

    const end = await within(
      timeout,
      told,
      () => new JobError('timeout', `Job ${id} has not ended within ${timeout} ms. It may still run.`),
    );
    tell(end);
    clearTimeout(timer);
    listeners.delete(tell);
    if (listeners.size === 0) this.listeners.delete(id);
    if (end instanceof JobError) throw end;
    return end.returned;
  }

  close(): void {
    this.closed = true;
    for (const id of this.listeners.keys()) this.tell(id, this.closedOn(id));
    // Its own close() never ends while Redis is down.
    this.events?.close().catch(() => undefined);
    if (this.events) sever(this.events, { sharesClient: false });
  }

  private closedOn(id: string): JobError {
    return new JobError('closed', `Queue ${this.queue.name} was closed before job ${id} ended. It may still run.`);
  }

  private listen(): void {
    const { connection, prefix, skipVersionCheck } = this.queue.opts;
    const report = (error: Error): unknown => this.closed || this.queue.closing || this.queue.emit('error', error);
    try {
      // With a blocking timeout, BullMQ would leave a timer behind when it is closed while Redis is down.
      this.events ??= new QueueEvents(this.queue.name, {
        connection: patient(connection),
        ...(prefix !== undefined && { prefix }),
        skipVersionCheck,
        blockingTimeout: 0,
      })
        .on('completed', ({ jobId, returnvalue }) => this.tell(jobId, { returned: returnvalue }))
        .on('failed', ({ jobId, failedReason }) => this.tell(jobId, new JobError('failed', failedReason)))
        .on('error', report);
    } catch (error) {
      report(error as Error); // Looking now and then still finds the end.
    }
  }

  private tell(id: string, end: End): void {
    this.listeners.get(id)?.forEach((listener) => listener(end));
  }

  private async lookUp(job: Awaited): Promise<End | undefined> {
    const { id, behind } = job;
    // In this order, since the end of the other job is what adds this one.
    if (behind && (await this.stateOf(behind))[0] === 'pending') return undefined;
    const [state, text] = await this.stateOf(id);
    if (state === 'pending') return undefined;
    const fate: Fate | undefined = state === 'missing' ? await this.history.fateOf(id) : { state, text };

    if (fate?.state === 'completed') return { returned: JSON.parse(fate.text) };
    if (fate?.state === 'failed') return new JobError('failed', fate.text);
    if (fate?.state === 'replaced') return deduplicated(id, `the later job ${fate.other} replaced it`);
    if (behind) return deduplicated(id, `it gave way to job ${behind}, or to a later one`);
    if (fate?.state !== 'behind')
      return new JobError(
        'missing',
        `Queue ${this.queue.name} has no job ${id}. It never had, or the job was removed.`,
      );
    job.behind = fate.other;
    return this.lookUp(job);
  }

  private stateOf(id: string): ReturnType<typeof stateOf> {
    return this.ask(() => stateOf(this.queue, id));
  }

  private ask<T>(question: () => Promise<T>): Promise<T> {
    return this.asker.ask(question, () => STILL_THERE);
  }
}

function deduplicated(id: string, why: string): JobError {
  return new JobError('refused', `Job ${id} was deduplicated and did not run: ${why}.`);
}
