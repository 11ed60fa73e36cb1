import { randomUUID } from 'node:crypto';
import { Queue, type JobsOptions, type QueueOptions } from 'bullmq';
import type { CallArguments, Class, ContextOf, EndingsOf, Outcome, PreConditionFailure } from '../index';
import type { InputArgument } from '../internal';
import { currentTrace } from '../travel/trace';
import { Asker } from './asker';
import { checkTimeout, DEFAULT_CONNECTION_TIMEOUT } from './deadline';
import { identityOf } from './identity';
import { checkConnection, isClient, sever } from './insides';
import { JobError } from './job-error';
import { repeatFault, type Repeat } from './repeat';
import { openResult } from './results';
import { storeJob } from './store-job';
import { Watcher, type Awaited } from './watcher';

/** BullMQ's options for a queue, and two more. */
export interface UseCaseQueueOptions extends QueueOptions {
  /** Lets secret attributes into a job, where Redis holds them as plain text. */
  readonly allowSecrets?: boolean;
  /** How many milliseconds `enqueue` and `outcome()` wait for Redis to answer. The default is 5000. */
  readonly connectionTimeout?: number;
}

/** An exception is no outcome of a job, and a pre-condition's instance stays on the worker. */
type JobEnding<E> = E extends { readonly type: 'exception' }
  ? never
  : E extends PreConditionFailure<infer Name, unknown>
    ? PreConditionFailure<Name, { readonly name: Name }>
    : E;

/** A call that was handed to a queue. */
export interface UseCaseJob<U> {
  /** BullMQ's id, by which `queue.job` finds it again. */
  readonly id: string;
  /**
   * Waits until the job has ended, for at most `timeout` milliseconds, and gives its outcome.
   * Rejects with a `JobError` when there is none, as when every attempt ended in an exception.
   */
  outcome(options?: { readonly timeout?: number }): Promise<Outcome<JobEnding<EndingsOf<U>>>>;
}

/**
 * Hands use cases to the workers of a BullMQ queue.
 *
 * @example
 * const queue = new UseCaseQueue('mail', { connection });
 * const job = await queue.enqueue(SendInvoice, { invoiceId: 7 }, { userId }, { attempts: 5 });
 * const outcome = await job.outcome({ timeout: 10_000 });
 */
export class UseCaseQueue {
  /** BullMQ's own queue: for its `error` event, counts, pausing and dashboards. */
  readonly bullmq: Queue;
  private readonly asker: Asker;
  private readonly watcher: Watcher;
  private readonly allowSecrets: boolean;
  private readonly writing = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;

  constructor(name: string, options: UseCaseQueueOptions) {
    checkConnection(`Queue ${name}`, options?.connection);
    const { allowSecrets, connectionTimeout = DEFAULT_CONNECTION_TIMEOUT, ...queueOptions } = options;
    checkTimeout('connectionTimeout', connectionTimeout);
    this.allowSecrets = allowSecrets === true;
    this.bullmq = new Queue(name, queueOptions);
    this.asker = new Asker(this.bullmq, connectionTimeout);
    this.watcher = new Watcher(this.bullmq, this.asker);
  }

  /**
   * Stores a call for a worker to run, with BullMQ's job options. Pre-conditions and validation run there.
   * Rejects with a `JobError` if the input or context would not arrive as it is, or Redis cannot be reached.
   */
  enqueue<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context, JobsOptions>
  ): Promise<UseCaseJob<U>>;
  enqueue(useCase: Class, input?: unknown, context?: unknown, given?: JobsOptions): Promise<unknown> {
    return this.write(async () => {
      const { name } = identityOf(useCase);
      const options = this.withOwnId(given);
      const trace = options?.telemetry?.omitContext ? undefined : currentTrace();
      const stored = storeJob(useCase, 'enqueued', { input, context, trace }, this.allowSecrets);
      const data = stored instanceof Promise ? await stored : stored;
      const { id = '' } = await this.asker.ask(
        () => this.bullmq.add(name, data, options),
        (sent) =>
          sent ? `${name} may still be enqueued; with a jobId it is safe to try again.` : `${name} was not enqueued.`,
      );
      const ownId = options === given ? id : (options?.jobId as string);
      return this.handle(useCase, { id: ownId, behind: id === ownId ? undefined : id });
    });
  }

  /**
   * Runs a use case again and again, on BullMQ's job scheduler. Another call with the same id replaces the schedule,
   * so every process may make it as it starts.
   *
   * @example
   * await queue.schedule('nightly-report', SendReport, { to: 'sales' }, {}, { pattern: '0 3 * * *', tz: 'Europe/Oslo' });
   */
  schedule<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    id: string,
    useCase: Class<U>,
    input: InputArgument<U, Given>,
    context: Context | (Record<never, never> extends ContextOf<U> ? undefined : never),
    repeat: Repeat,
    options?: Omit<JobsOptions, 'jobId' | 'repeat' | 'delay' | 'deduplication'>,
  ): Promise<void>;
  schedule(
    id: string,
    useCase: Class,
    input: unknown,
    context: unknown,
    repeat: Repeat,
    opts?: JobsOptions,
  ): Promise<void> {
    return this.write(async () => {
      checkId('schedule', id);
      const { name } = identityOf(useCase);
      const refuse = (why: string, cause?: unknown): never => {
        throw new JobError('refused', `${name} was not scheduled: ${why}`, cause ? { cause } : {});
      };
      const fault = repeatFault(repeat);
      if (fault) refuse(fault);
      // With no trace: each run is a trace of its own.
      const data = await storeJob(useCase, 'scheduled', { input, context }, this.allowSecrets);
      const first = await this.asker
        .ask(
          () => this.bullmq.upsertJobScheduler(id, repeat, { name, data, opts }),
          (sent) => (sent ? `${name} may still be scheduled; it is safe to try again.` : `${name} was not scheduled.`),
        )
        .catch((error: Error) => (error instanceof JobError ? Promise.reject(error) : refuse(error.message, error)));
      if (!first) refuse('it would never run.');
    });
  }

  /** Ends a schedule, and says whether there was one. A run that has begun is not affected. */
  unschedule(id: string): Promise<boolean> {
    return this.write(async () => {
      checkId('schedule', id);
      return this.asker.ask(
        () => this.bullmq.removeJobScheduler(id),
        () => `The schedule ${id} may go on; it is safe to try again.`,
      );
    });
  }

  /** A job that was enqueued before, by this process or another. Redis is asked only by `outcome()`. */
  job<U>(useCase: Class<U>, id: string): UseCaseJob<U> {
    checkId('job', id);
    identityOf(useCase);
    return this.handle(useCase, { id }) as UseCaseJob<U>;
  }

  /** Lets each `enqueue` under way end, rejects each `outcome()` that waits, and disconnects. Jobs are not affected. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /**
   * With these options BullMQ answers with another call's id, though this call's input may still run, or was meant to.
   * So the job gets an id that is known in advance.
   */
  private withOwnId(options: JobsOptions | undefined): JobsOptions | undefined {
    const rule = options?.deduplication ?? (this.bullmq.jobsOpts as JobsOptions).deduplication;
    return rule?.keepLastIfActive || rule?.replace ? { ...options, jobId: options?.jobId ?? randomUUID() } : options;
  }

  private handle(useCase: Class, job: Awaited): UseCaseJob<unknown> {
    const outcome = async ({ timeout = Infinity } = {}): Promise<Outcome> => {
      this.assertOpen();
      return openResult(useCase, job.id, await this.watcher.resultOf({ ...job }, checkTimeout('timeout', timeout)));
    };
    return { id: job.id, outcome } as UseCaseJob<unknown>;
  }

  /** Work that `close` waits for. */
  private async write<T>(work: () => Promise<T>): Promise<T> {
    this.assertOpen();
    const working = work();
    this.writing.add(working);
    try {
      return await working;
    } finally {
      this.writing.delete(working);
    }
  }

  private async shutDown(): Promise<void> {
    this.watcher.close();
    await Promise.allSettled(this.writing);
    sever(this.bullmq, { sharesClient: isClient(this.bullmq.opts.connection) });
    await this.bullmq.close();
  }

  private assertOpen(): void {
    if (this.closing) throw new JobError('closed', `Queue ${this.bullmq.name} is closed.`);
  }
}

function checkId(of: 'job' | 'schedule', id: unknown): void {
  if (typeof id === 'string' && id !== '') return;
  throw new TypeError(
    of === 'job' ? "A job's id is a text, as job.id gave it." : "A schedule's id is a text of your choice.",
  );
}
