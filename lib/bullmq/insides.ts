// What Casework needs of BullMQ beyond its documented API. This file alone knows where versions 5 and 6 keep it.
import type { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import * as bullmq from 'bullmq';

export interface Client {
  readonly status: string;
  readonly isCluster?: boolean;
  /** Only on BullMQ's wrappers, which later versions put around every client. */
  readonly runCommand?: unknown;
  xread(...args: unknown[]): Promise<[key: string, entries: [id: string, fields: string[]][]][] | null>;
  hset(key: string, fields: Record<string, string>): Promise<unknown>;
  hgetall(key: string): Promise<Record<string, string>>;
  hdel(key: string, field: string): Promise<unknown>;
  disconnect(): void;
}

interface Connection extends EventEmitter {
  readonly _client?: Client;
  close(force: boolean): Promise<void>;
}

interface Insides {
  readonly client?: Promise<Client>;
  readonly connection?: Connection;
  readonly blockingConnection?: Connection;
  readonly scripts?: Insides;
  isFinished(id: string, withValue: true): Promise<[state: number, text: string]>;
}

type Owner = bullmq.QueueBase<never> | bullmq.Queue | bullmq.Worker | bullmq.QueueEvents;

/** Version 6 moved all of it into a `backend`. */
function insidesOf(owner: Owner): Insides {
  return (owner.backend ?? owner) as unknown as Insides;
}

const ONLY_REDIS = "casework/bullmq runs on Redis, not on BullMQ's PostgreSQL backend.";

/** Left to itself, BullMQ would take a connection that it does not understand for a Redis on this machine. */
export function checkConnection(who: string, connection: unknown): void {
  if (!connection) throw new TypeError(`${who}: "connection" must say where Redis is.`);
  const factory = bullmq.getDefaultBackendFactory?.();
  const forPostgres =
    typeof connection === 'string'
      ? connection.startsWith('postgres')
      : ['connectionString', 'database', 'query'].some((key) => key in Object(connection));
  if (forPostgres || (factory && factory === bullmq.createPostgresBackend))
    throw new TypeError(`${who}: ${ONLY_REDIS} Give it a Redis connection, with BullMQ's default backend.`);
  if (typeof connection !== 'object')
    throw new TypeError(`${who}: "connection" must be a client or its options. For a URL, write { url }.`);
}

export function clientOf(owner: Owner): Promise<Client> {
  return insidesOf(owner).client ?? Promise.reject(new Error(ONLY_REDIS));
}

/** The text is a completed job's result, or a failed one's reason. */
export async function stateOf(
  owner: Owner,
  id: string,
): Promise<['pending' | 'completed' | 'failed' | 'missing', string]> {
  const insides = insidesOf(owner);
  const [state, text] = await (insides.scripts ?? insides).isFinished(id, true);
  return [(['pending', 'completed', 'failed'] as const)[state] ?? 'missing', text];
}

/** The latest events of a queue, the oldest first. */
export async function eventsOf(queue: bullmq.Queue): Promise<Record<string, string | undefined>[]> {
  const [client, key] = [await clientOf(queue), queue.toKey('events')];
  const streams = await (client.runCommand ? client.xread([{ key, id: '0' }]) : client.xread('STREAMS', key, '0'));
  return (streams?.[0]?.[1] ?? []).map(([, fields]) => {
    const event: Record<string, string | undefined> = {};
    for (let index = 0; index < fields.length; index += 2) event[fields[index] as string] = fields[index + 1];
    return event;
  });
}

/**
 * A connection that may wait for events. BullMQ copies a client for that, but refuses the copy of an ioredis client
 * that gives up on a request, as one does by default. The client that this gives never connects; its copy does.
 */
export function patient<T>(connection: T): T {
  const client = Object(connection);
  if (typeof client.duplicate !== 'function') return { ...connection, maxRetriesPerRequest: null };
  if (client.isCluster) {
    const redisOptions = { ...client.options.redisOptions, maxRetriesPerRequest: null };
    return client.runCommand ? connection : client.duplicate(undefined, { redisOptions, lazyConnect: true });
  }
  if (!client.options?.maxRetriesPerRequest) return connection;
  return client.duplicate({ maxRetriesPerRequest: null, enableOfflineQueue: true, lazyConnect: true });
}

/** Closed while it connects, an older version 5 removes every listener and then emits an error, which ends the process. */
export function prepareToClose(owner: Owner): void {
  const { connection, blockingConnection } = insidesOf(owner);
  for (const each of [connection, blockingConnection])
    if (each) each.on('error', () => undefined).removeAllListeners = () => each;
}

/** Closes at once, but for a client of the application's own. A polite close would wait for a Redis that is down. */
export function sever(owner: Owner, { sharesClient }: { sharesClient: boolean }): void {
  const { connection, blockingConnection } = insidesOf(owner);
  prepareToClose(owner);
  for (const each of [connection, blockingConnection]) {
    each?.close(true).catch(() => undefined);
    if (each !== connection || !sharesClient) each?._client?.disconnect();
  }
}

const stopped = new WeakSet<bullmq.Worker>();

/**
 * While it closes, an older worker retries on a closed client with no pause, and so lets no timer run ever again.
 * It would also go on after the close, and keep the process alive.
 */
export function paceRetries(worker: bullmq.Worker): bullmq.Worker {
  const retry: (attempt: () => Promise<unknown>, options: unknown) => unknown = Object(worker).retryIfFailed;
  const pause = async (error: unknown): Promise<never> => {
    if (worker.closing) await sleep(20);
    if (stopped.has(worker)) await new Promise(() => undefined);
    throw error;
  };
  const retryIfFailed: typeof retry = (attempt, options) => retry.call(worker, () => attempt().catch(pause), options);
  return Object.assign(worker, { retryIfFailed });
}

/** A worker stops its timers only at the end of a close that is not stuck, and an older one may then start one again. */
export function stopTimers(worker: bullmq.Worker): void {
  const { lockManager, extendLocksTimer, stalledCheckTimer, stalledCheckStopper } = Object(worker);
  stopped.add(worker);
  void lockManager?.close();
  for (const timer of [extendLocksTimer, stalledCheckTimer]) clearTimeout(timer);
  stalledCheckStopper?.();
  worker.opts.stalledInterval = 1;
}

export function isClient(connection: unknown): boolean {
  return typeof Object(connection).duplicate === 'function';
}
