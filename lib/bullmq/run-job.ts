import { UnrecoverableError, type Job } from 'bullmq';
import { AfterCommitError, type Class, type Outcome } from '../index';
import { formatFault, type StoredJob, type StoredResult } from './format';
import { identityOf } from './identity';
import { unpack } from './packing';
import { storeError, storeResult } from './results';

/** A use case that a worker lists, and how to run it. */
export interface Listed {
  readonly useCase: Class;
  execute(input: unknown, context: unknown): PromiseLike<Outcome>;
}

/** Gives the job's result, or throws what BullMQ is to store as its failure. */
export async function runJob(job: Job, listed: ReadonlyMap<string, Listed>): Promise<StoredResult> {
  const fault = formatFault(job.data);
  if (fault) throw setAside(job, fault);
  const entry = listed.get(job.name);
  if (!entry)
    throw setAside(
      job,
      `asks for ${job.name}, which this worker does not list. It runs ${[...listed.keys()].join(', ')}.`,
    );
  const { useCase } = entry;
  const [input, context] = openCall(job);

  let outcome: Outcome;
  try {
    outcome = await entry.execute(input, context);
  } catch (thrown) {
    if (thrown instanceof AfterCommitError && thrown.useCase === useCase)
      return storeResult(useCase, thrown.outcome, thrown.errors);
    // Only an object can be traced back to the secrets of its call.
    const mayTell = Object(thrown) === thrown || identityOf(useCase).secretNames.size === 0;
    throw failureFor(
      thrown,
      mayTell ? storeError(thrown, thrown).message : `${job.name} threw a value that is no Error.`,
    );
  }
  if (outcome.type !== 'exception') return storeResult(useCase, outcome);
  const { exception } = Object(outcome.value);
  throw failureFor(exception, storeError(exception, outcome).message);
}

function openCall(job: Job<StoredJob>): [input: unknown, context: unknown] {
  try {
    return [unpack(job.data.input), unpack(job.data.context)];
  } catch {
    throw setAside(job, 'has a damaged input or context.');
  }
}

/** Trying again would not help, but another version of the worker may, so the job is kept whatever its options say. */
function setAside(job: Job, reason: string): Error {
  job.opts.removeOnFail = false;
  return withoutStack(new UnrecoverableError(`Job ${job.id} ${reason}`));
}

/** BullMQ stores an error's message and stack. The original goes only to this process's `failed` event, as `cause`. */
function failureFor(cause: unknown, message: string): Error {
  // An AfterCommitError here is that of a call which a step made by itself, and whose work stands.
  const isFinal =
    cause instanceof AfterCommitError ||
    cause instanceof UnrecoverableError ||
    Object(cause).name === 'UnrecoverableError';
  return withoutStack(Object.assign(isFinal ? new UnrecoverableError(message) : new Error(message), { cause }));
}

function withoutStack(error: Error): Error {
  return Object.assign(error, { stack: undefined });
}
