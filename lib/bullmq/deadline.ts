import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { JobError } from './job-error';

export const DEFAULT_CONNECTION_TIMEOUT = 5000;

/** `setTimeout` takes anything longer as 1 ms. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export function checkTimeout(name: string, milliseconds: number): number {
  if (typeof milliseconds === 'number' && milliseconds > 0) return milliseconds;
  throw new TypeError(`"${name}" must be a number of milliseconds above 0.`);
}

/** Settles as the work does, or as `late` does once the time is up. It leaves no timer behind. */
export async function within<T>(milliseconds: number, work: Promise<T>, late: () => T): Promise<T> {
  if (milliseconds > LONGEST_TIMEOUT) return work;
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, milliseconds))).then(late)]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Asks Redis something, and gives up when the time is up. Left to itself the client waits for as long as Redis is
 * down, and then sends what it was given. So it is given nothing until it is connected.
 */
export function askRedis<T>(
  queue: Queue,
  timeout: number,
  ask: () => Promise<T>,
  consequence: (sent: boolean) => string,
): Promise<T> {
  let state: 'connecting' | 'sent' | 'late' = 'connecting';
  const unreachable = (why: string, cause?: unknown): JobError =>
    new JobError(
      'unreachable',
      `Queue ${queue.name}: Redis ${why}. ${consequence(state === 'sent')}`,
      cause ? { cause } : {},
    );

  async function attempt(): Promise<T> {
    const client = await queue.backend.client.catch((cause: Error) => {
      throw unreachable(`could not be reached (${cause.message})`, cause);
    });
    while (client.status !== 'ready' && state === 'connecting') {
      if (client.status === 'end') throw unreachable('could not be reached, as the connection is closed');
      await sleep(20);
    }
    if (state === 'late') throw unreachable('came back too late');
    state = 'sent';
    return ask().catch((cause: unknown) => {
      throw client.status === 'ready' ? cause : unreachable('went away', cause);
    });
  }

  return within(timeout, attempt(), () => {
    const error = unreachable(`${state === 'sent' ? 'did not answer' : 'could not be reached'} within ${timeout} ms`);
    state = 'late';
    throw error;
  });
}
