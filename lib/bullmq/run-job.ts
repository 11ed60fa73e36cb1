import type { Job } from 'bullmq';
import { AfterCommitError, type CallOptions, type Class, type Outcome } from '../index';
import { CannotTravel } from '../travel/packed';
import { unpack } from '../travel/unpack';
import { CannotRun, failureFor } from './failure';
import { formatFault, type StoredJob, type StoredResult } from './format';
import { identityOf } from './identity';
import { storeError, storeResult } from './results';

/** A use case that a worker lists, and how to run it. */
export interface Listed {
  readonly useCase: Class;
  execute(input: unknown, context: unknown, options: CallOptions): PromiseLike<Outcome>;
}

/** Gives the job's result, or throws what BullMQ is to store as its failure. */
export async function runJob(
  job: Job<StoredJob>,
  listed: ReadonlyMap<string, Listed>,
  options: CallOptions,
): Promise<StoredResult> {
  const { id, name, data } = job;
  const fault = formatFault(data);
  if (fault) throw new CannotRun(`Job ${id} ${fault}`, typeof data?.casework === 'number');
  const entry = listed.get(name);
  if (!entry) {
    const names = [...listed.keys()].join(', ');
    throw new CannotRun(`Job ${id} asks for ${name}, which this worker does not list. It runs ${names}.`, true);
  }
  const { useCase } = entry;
  const [input, context] = openCall(job, useCase);

  let outcome: Outcome;
  try {
    outcome = await entry.execute(input, context, options);
  } catch (thrown) {
    if (thrown instanceof AfterCommitError && thrown.useCase === useCase)
      return storeResult(useCase, data.casework, thrown.outcome, thrown.errors);
    // Only an object can be traced back to the secrets of its call. The reason for a cancel has not seen them.
    const mayTell =
      Object(thrown) === thrown ||
      identityOf(useCase).secretNames.size === 0 ||
      (options.signal?.aborted && thrown === options.signal.reason);
    throw failureFor(thrown, mayTell ? storeError(thrown, thrown).message : `${name} threw a value that is no Error.`);
  }
  if (outcome.type !== 'exception') return storeResult(useCase, data.casework, outcome);
  const { exception } = Object(outcome.value);
  throw failureFor(exception, storeError(exception, outcome).message);
}

function openCall({ id, data }: Job<StoredJob>, useCase: Class): [input: unknown, context: unknown] {
  try {
    return [unpack(data.input, useCase), unpack(data.context, useCase)];
  } catch (error) {
    const lacksClass = error instanceof CannotTravel;
    throw new CannotRun(`Job ${id} ${lacksClass ? error.message : 'has a damaged input or context.'}`, lacksClass);
  }
}
