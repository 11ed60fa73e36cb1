import { Worker, type Job, type WorkerOptions } from 'bullmq';
import { DefinitionError, Engine, type Class } from '../index';
import { KEYS, reportWarningsOf } from '../internal';
import { withinTrace } from '../travel/trace';
import { checkTimeout, DEFAULT_CONNECTION_TIMEOUT, within } from './deadline';
import { CannotRun } from './failure';
import type { StoredResult } from './format';
import { identityOf } from './identity';
import { checkConnection, isClient, paceRetries, prepareToClose, sever, stopTimers } from './insides';
import { keysOf } from './keys';
import { runJob, type Listed } from './run-job';
import { anySetAside, noteSetAside, trimsOthers } from './set-aside';

/** BullMQ's options for a worker, and two more. */
export interface UseCaseWorkerOptions extends WorkerOptions {
  /** Runs the use cases that come without a runner. The default builds them with tsyringe's root container. */
  readonly engine?: Engine;
  /** How many milliseconds `close()` waits for Redis, once the running jobs have ended. The default is 5000. */
  readonly connectionTimeout?: number;
}

/** Any use case's `Runner`. */
type AnyRunner = { execute(...args: never): unknown };

/** A use case or flow, alone or with the runner to run it on. A function is asked for a runner for each job. */
type Entry = Class | readonly [Class, AnyRunner | (() => AnyRunner | Promise<AnyRunner>)];

/**
 * Runs the jobs of a BullMQ queue, from the moment it is made. An exception is retried as the job's options say;
 * any other ending completes the job.
 *
 * @example
 * const worker = new UseCaseWorker('mail', [SendInvoice], { connection, concurrency: 10 });
 * process.once('SIGTERM', () => worker.close());
 */
export class UseCaseWorker {
  /** BullMQ's own worker: for its events, pausing and `cancelJob`. A `failed` event's error has the original as `cause`. */
  readonly bullmq: Worker;
  private readonly listed: ReadonlyMap<string, Listed>;
  private readonly connectionTimeout: number;
  private readonly running = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;

  constructor(name: string, useCases: readonly Entry[], options: UseCaseWorkerOptions) {
    checkConnection(`Worker ${name}`, options?.connection);
    const { engine = new Engine(), connectionTimeout = DEFAULT_CONNECTION_TIMEOUT, ...workerOptions } = options;
    this.listed = listByName(name, useCases, engine);
    reportWarningsOf(
      useCases.filter((entry) => typeof entry === 'function'),
      engine,
    );
    this.connectionTimeout = checkTimeout('connectionTimeout', connectionTimeout);
    this.bullmq = paceRetries(new Worker(name, (job, _token, signal) => this.process(job, signal), workerOptions));
  }

  /** Takes no more jobs, lets the running ones end, and disconnects. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /** An older BullMQ 5 cannot cancel a job, and gives no signal. */
  private async process(job: Job, signal = new AbortController().signal): Promise<StoredResult> {
    const options = { signal, [KEYS]: keysOf(job, this.waitForSaving) };
    const run = (): Promise<StoredResult> => runJob(job, this.listed, options);
    // With BullMQ's own telemetry at both ends, its span is active, and already in the caller's trace.
    const running =
      this.bullmq.opts.telemetry && job.opts.telemetry?.metadata ? run() : withinTrace(job.data?.trace, run);
    this.running.add(running);
    try {
      const result = await running;
      if (result.afterCommitErrors) this.report(job, result);
      return result;
    } catch (error) {
      if (await this.mustKeep(job, error)) job.opts.removeOnFail = false;
      throw error;
    } finally {
      this.running.delete(running);
    }
  }

  /** A Redis that is down must not keep the other undos from running. The client sends it once Redis is back. */
  private readonly waitForSaving = (saving: Promise<unknown>): Promise<unknown> => {
    const reported = saving.catch((cause) =>
      this.bullmq.emit('error', new Error('An undo was not recorded, so its step keeps its call.key.', { cause })),
    );
    return within(this.connectionTimeout, reported, () => undefined);
  };

  /** While a job is set aside no failure may trim the failed jobs, as that would remove it. In doubt, all are kept. */
  private async mustKeep(job: Job, error: unknown): Promise<boolean> {
    const ask = (question: Promise<boolean>): Promise<boolean> =>
      within(this.connectionTimeout, question, () => true).catch(() => true);
    if (error instanceof CannotRun) return !error.awaitsDeploy || ask(noteSetAside(this.bullmq, job).then(() => true));
    return trimsOthers(this.bullmq, job) && ask(anySetAside(this.bullmq, job));
  }

  /** The job completes, and nobody may be waiting for its outcome. */
  private report({ id, name }: Job, { afterCommitErrors = [] }: StoredResult): void {
    const messages = afterCommitErrors.map(({ message }) => message).join('; ');
    this.bullmq.emit(
      'error',
      new Error(`Job ${id} (${name}) succeeded, but an error came after its commit: ${messages}`),
    );
  }

  private async shutDown(): Promise<void> {
    await this.bullmq.pause(true); // This stops the timer for stalled jobs, which a stuck close() would not.
    prepareToClose(this.bullmq);
    const closed = this.bullmq.close().then(
      () => true,
      () => false,
    );
    // A job that was being fetched starts after all, and then has to end too.
    let ended: boolean;
    do {
      await Promise.allSettled(this.running);
      ended = await within(this.connectionTimeout, closed, () => false);
    } while (!ended && this.running.size > 0);
    stopTimers(this.bullmq);
    if (!ended) sever(this.bullmq, { sharesClient: isClient(this.bullmq.opts.connection) });
  }
}

function listByName(queue: string, entries: readonly Entry[], engine: Engine): Map<string, Listed> {
  if (!Array.isArray(entries) || entries.length === 0)
    throw new DefinitionError(`Worker ${queue} has no use case to run. Give it a list, such as [SendInvoice].`);
  const listed = new Map<string, Listed>();
  for (const entry of entries) {
    const [useCase, runner] = Array.isArray(entry) ? entry : [entry, engine.runner(entry)];
    const { name } = identityOf(useCase);
    if (listed.has(name))
      throw new DefinitionError(
        `Worker ${queue} lists two use cases named ${name}. Remove one, or give it a "name" of its own.`,
      );
    if (typeof runner !== 'function' && typeof runner?.execute !== 'function')
      throw new DefinitionError(
        `Worker ${queue}: what stands beside ${name} must be its runner, or a function that gives it.`,
      );
    const execute: Listed['execute'] =
      typeof runner === 'function'
        ? async (...call) => (await runner()).execute(...call)
        : (...call) => runner.execute(...call);
    listed.set(name, { useCase, execute });
  }
  return listed;
}
