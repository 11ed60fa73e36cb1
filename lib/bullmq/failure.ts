import { UnrecoverableError } from 'bullmq';
import { AfterCommitError } from '../index';

/** BullMQ stores these of an error, or acts on them. */
const NOT_CARRIED: readonly PropertyKey[] = ['message', 'stack', 'cause'];
const MOVED_THE_JOB = /^(Delayed|Waiting|WaitingChildren)Error$/;

/**
 * What BullMQ is given in place of an exception: it stores the message, which is masked, and would store a stack.
 * The original is its `cause`, and lends it its own properties, for a `backoffStrategy`. Those stay in this process.
 */
export function failureFor(cause: unknown, message: string): Error {
  // An AfterCommitError here is that of a call which a step made by itself, and whose work stands.
  const isFinal =
    cause instanceof AfterCommitError ||
    cause instanceof UnrecoverableError ||
    Object(cause).name === 'UnrecoverableError';
  const failure = Object.assign(isFinal ? new UnrecoverableError(message) : new Error(message), {
    cause,
    stack: undefined,
  });
  for (const key of typeof cause === 'object' && cause ? Reflect.ownKeys(cause) : []) {
    if (NOT_CARRIED.includes(key) || (key === 'name' && (isFinal || MOVED_THE_JOB.test(Object(cause).name)))) continue;
    // Not enumerable, so that a logger which writes out the masked error shows no more than before.
    Object.defineProperty(failure, key, { get: () => Reflect.get(cause as object, key), configurable: true });
  }
  return failure;
}

/** Trying again would not help, so the job fails at once. It is kept, whatever its options say. */
export class CannotRun extends UnrecoverableError {
  override readonly stack = undefined;

  constructor(
    message: string,
    /** Whether another version of the worker may run it. */
    readonly awaitsDeploy: boolean,
  ) {
    super(message);
    this.name = 'UnrecoverableError';
  }
}
