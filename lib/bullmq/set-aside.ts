// A job that this worker cannot run, and that another version of it may, fails and is kept for `retryJobs()`.
import type { Job, Worker } from 'bullmq';
import { clientOf, stateOf } from './insides';

/** A hash of the ids of such jobs, which all workers of the queue share. */
const KEY = 'casework-set-aside';

export async function noteSetAside(worker: Worker, job: Job): Promise<void> {
  await (await clientOf(worker)).hset(worker.toKey(KEY), { [job.id as string]: job.name });
}

/** Whether BullMQ, as this job fails, would remove older failed jobs too. */
export function trimsOthers(worker: Worker, job: Job): boolean {
  const rule = job.opts.removeOnFail ?? worker.opts.removeOnFail;
  const { count, age } = (typeof rule === 'number' ? { count: rule } : Object(rule)) as Record<string, number>;
  return count !== 0 && (age !== undefined || (count ?? 0) > 0);
}

/** Whether any other job is still set aside. It forgets those that have since run, or were removed. */
export async function anySetAside(worker: Worker, job: Job): Promise<boolean> {
  const [client, key] = [await clientOf(worker), worker.toKey(KEY)];
  await client.hdel(key, job.id as string);
  for (const id of Object.keys(await client.hgetall(key))) {
    const [state] = await stateOf(worker, id);
    if (state === 'failed' || state === 'pending') return true;
    await client.hdel(key, id);
  }
  return false;
}
