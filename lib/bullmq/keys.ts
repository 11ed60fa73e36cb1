import type { Job } from 'bullmq';
import type { KeyStore } from '../internal';
import type { StoredJob } from './format';

/**
 * Gives every attempt of a job the same `call.key`s. What was undone is stored in the job, so that the next
 * attempt, in whichever process, does it again under a new key.
 */
export function keysOf(job: Job<StoredJob>, wait: (saving: Promise<unknown>) => Promise<unknown>): KeyStore {
  const undone = Object.assign({}, job.data?.undone);
  return {
    // With the time, since an id can be used again once its job is removed.
    root: `${job.queueQualifiedName}:${job.id}:${job.timestamp}`,
    undone,
    onUndone: () => wait(job.updateData({ ...job.data, undone })),
  };
}
