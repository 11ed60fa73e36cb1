import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { after } from './deadline';
import { clientOf, type Client } from './insides';
import { JobError } from './job-error';

/**
 * Asks a queue's Redis something, and gives up when the time is up. Left to itself the client waits for as long as
 * Redis is down, and then sends what it was given. So it is given nothing until it is connected.
 */
export class Asker {
  private client: Client | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly timeout: number,
  ) {}

  /** `consequence` is the last sentence of an error: what it means that the question was sent, or was not. */
  ask<T>(question: () => Promise<T>, consequence: (sent: boolean) => string): Promise<T> {
    return new Promise((resolve, reject) => {
      let sent = false;
      let late = false;
      const giveUp = (why: string, cause?: unknown): void => {
        clearTimeout(timer);
        const message = `Queue ${this.queue.name}: Redis ${why}. ${consequence(sent)}`;
        reject(new JobError('unreachable', message, cause ? { cause } : {}));
      };
      const timer = after(this.timeout, () => {
        late = true;
        giveUp(`${sent ? 'did not answer' : 'could not be reached'} within ${this.timeout} ms`);
      });
      const send = (): void => {
        if (late) return;
        sent = true;
        question().then(
          (answer) => (clearTimeout(timer), resolve(answer)),
          (cause) =>
            this.client?.status === 'ready' ? (clearTimeout(timer), reject(cause)) : giveUp('went away', cause),
        );
      };
      if (this.client?.status === 'ready') send();
      else this.connect(() => late).then(send, (cause) => giveUp(`could not be reached (${cause?.message})`, cause));
    });
  }

  private async connect(isLate: () => boolean): Promise<void> {
    const client = (this.client ??= await clientOf(this.queue));
    while (client.status !== 'ready' && !isLate()) {
      if (client.status === 'end') throw new Error('the connection is closed');
      await sleep(20);
    }
  }
}
