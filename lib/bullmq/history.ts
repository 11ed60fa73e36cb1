import type { Queue } from 'bullmq';
import { eventsOf } from './insides';

/** What the queue's latest events say of a job that is not there. */
export type Fate =
  | { readonly state: 'completed' | 'failed'; readonly text: string }
  /** Deduplication removed it for a later job. */
  | { readonly state: 'replaced'; readonly other: string }
  /** Deduplication did not add it, as there was another. With `keepLastIfActive`, it may when that has ended. */
  | { readonly state: 'behind'; readonly other: string };

/** Finds out what became of jobs that are not there. One reading of the events serves all who wait for it. */
export class History {
  private last: Promise<unknown> = Promise.resolve();
  private next: Promise<Map<string, Fate>> | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly ask: <T>(question: () => Promise<T>) => Promise<T>,
  ) {}

  async fateOf(id: string): Promise<Fate | undefined> {
    if (this.next === undefined) {
      this.next = this.last.then(() => {
        this.next = undefined;
        return this.ask(() => readFates(this.queue));
      });
      this.last = this.next.then(
        () => undefined,
        () => undefined,
      );
    }
    return (await this.next).get(id);
  }
}

async function readFates(queue: Queue): Promise<Map<string, Fate>> {
  const fates = new Map<string, Fate>();
  let removed: string | undefined;
  for (const { event, jobId = '', returnvalue = '', failedReason = '', deduplicatedJobId } of await eventsOf(queue)) {
    if (event === 'completed') fates.set(jobId, { state: event, text: returnvalue });
    else if (event === 'failed') fates.set(jobId, { state: event, text: failedReason });
    // An id can be used again, and a failed job can be retried by hand.
    else if (event === 'added' || event === 'waiting') fates.delete(jobId);
    else if (event === 'removed') removed = jobId;
    else if (event === 'deduplicated' && deduplicatedJobId && deduplicatedJobId !== jobId)
      fates.set(deduplicatedJobId, { state: deduplicatedJobId === removed ? 'replaced' : 'behind', other: jobId });
  }
  return fates;
}
