import { Queue, type JobsOptions, type QueueOptions } from 'bullmq';
import type { CallArguments, Class, ContextOf, EndingsOf, Outcome, PreConditionFailure } from '../index';
import { askRedis, checkTimeout, DEFAULT_CONNECTION_TIMEOUT } from './deadline';
import { FORMAT_VERSION, type StoredJob } from './format';
import { identityOf } from './identity';
import { JobError } from './job-error';
import { pack } from './packing';
import { NO_SECRETS, NotPortable, type SecretPolicy } from './portable';
import { openResult } from './results';
import { currentTrace } from './trace';
import { Watcher } from './watcher';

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
  private readonly watcher: Watcher;
  private readonly allowSecrets: boolean;
  private readonly connectionTimeout: number;
  private readonly adding = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;

  constructor(name: string, options: UseCaseQueueOptions) {
    if (!options?.connection) throw new TypeError(`Queue ${name}: "connection" must say where Redis is.`);
    const { allowSecrets, connectionTimeout = DEFAULT_CONNECTION_TIMEOUT, ...queueOptions } = options;
    this.allowSecrets = allowSecrets === true;
    this.connectionTimeout = checkTimeout('connectionTimeout', connectionTimeout);
    this.bullmq = new Queue(name, queueOptions);
    this.watcher = new Watcher(this.bullmq, connectionTimeout);
  }

  /**
   * Stores a call for a worker to run, with BullMQ's job options. Pre-conditions and validation run there.
   * Rejects with a `JobError` if the input or context would not arrive as it is, or Redis cannot be reached.
   */
  enqueue<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context, JobsOptions>
  ): Promise<UseCaseJob<U>>;
  async enqueue(useCase: Class, input?: unknown, context?: unknown, options?: JobsOptions): Promise<unknown> {
    this.assertOpen();
    const { name, secretNames } = identityOf(useCase);
    const secrets: SecretPolicy = this.allowSecrets ? NO_SECRETS : { names: secretNames, action: 'refuse' };
    const trace = options?.telemetry?.omitContext ? undefined : currentTrace();
    const data = storeJob(name, input, context, secrets, trace);

    const added = askRedis(
      this.bullmq,
      this.connectionTimeout,
      () => this.bullmq.add(name, data, options),
      (sent) =>
        sent ? `${name} may still be enqueued; with a jobId it is safe to try again.` : `${name} was not enqueued.`,
    );
    this.adding.add(added);
    const { id } = await added.finally(() => this.adding.delete(added));
    return this.job(useCase, id as string);
  }

  /** A job that was enqueued before, by this process or another. Redis is asked only by `outcome()`. */
  job<U>(useCase: Class<U>, id: string): UseCaseJob<U> {
    if (typeof id !== 'string' || id === '') throw new TypeError("A job's id is a text, as job.id gave it.");
    identityOf(useCase);
    const outcome = async ({ timeout = Infinity } = {}): Promise<Outcome> => {
      this.assertOpen();
      return openResult(useCase, id, await this.watcher.resultOf(id, checkTimeout('timeout', timeout)));
    };
    return { id, outcome } as UseCaseJob<U>;
  }

  /** Lets each `enqueue` under way end, rejects each `outcome()` that waits, and disconnects. Jobs are not affected. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    await Promise.allSettled([this.watcher.close(), ...this.adding]);
    // By force, since nothing is under way, and a polite QUIT would wait for a Redis that is down.
    await this.bullmq.backend.close(true);
    await this.bullmq.close();
  }

  private assertOpen(): void {
    if (this.closing) throw new JobError('closed', `Queue ${this.bullmq.name} is closed.`);
  }
}

function storeJob(
  name: string,
  input: unknown,
  context: unknown,
  secrets: SecretPolicy,
  trace: StoredJob['trace'],
): StoredJob {
  try {
    return {
      casework: FORMAT_VERSION,
      input: pack(input, 'input', secrets),
      context: pack(context, 'context', secrets),
      trace,
    };
  } catch (error) {
    throw error instanceof NotPortable ? new JobError('refused', `${name} was not enqueued: ${error.message}`) : error;
  }
}
