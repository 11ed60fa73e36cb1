// Which processes are alive. Each holds an advisory lock on a connection of its own, which PostgreSQL frees when it dies.
import type { Client, Pool, PoolClient } from 'pg';
import { sleep } from '../../internal';
import { atMost } from './clock';

/** DBOS's trigger tells of each message here, as `id::topic`. */
const MESSAGES = 'dbos_notifications_channel';

const BEAT = 1000;
const RECONNECT = 250;
/** After an outage every lock is free, so the others get a moment to take theirs again. */
const BEATS_OF_GRACE = 2;

export type Query = (sql: string, values?: unknown[]) => Promise<Record<string, unknown>[]>;

export interface Session {
  readonly client: Client | PoolClient | Pool;
  end(): unknown;
}

export interface PresenceOptions {
  readonly executorId: string;
  /** After how long a silent process counts as dead. */
  readonly takeoverAfter: number;
  connect(): Promise<Session>;
  /** There is no other process, and no connection to spare. */
  readonly isAlone: boolean;
  /** The other processes that have unfinished runs. */
  owners(query: Query): Promise<string[]>;
  takeOver(executorId: string): Promise<void>;
  onMessage(payload: string): void;
  onCutOff(isCutOff: boolean, error?: unknown): void;
}

export class Presence {
  private readonly closing = new AbortController();
  private readonly takingOver = new Set<string>();
  private watching: Promise<void> | undefined;

  constructor(private readonly options: PresenceOptions) {}

  /** Rejects if it cannot connect. From then on it connects again by itself. */
  async open(): Promise<void> {
    const first = await this.join();
    this.watching = this.watch(first);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.watching;
  }

  private async watch(first: Joined): Promise<void> {
    const { signal } = this.closing;
    const { onCutOff, takeoverAfter, executorId, takeOver } = this.options;
    for (let joined: Joined | undefined = first; !signal.aborted; joined = await this.rejoin()) {
      if (joined === undefined) continue;
      const { query, lost, end } = joined;
      onCutOff(false);
      try {
        for (let beat = joined === first ? BEATS_OF_GRACE + 1 : 0; ; beat++) {
          // A run whose claim was committed as the connection broke is this process's, which never heard of it.
          if (beat === BEATS_OF_GRACE) takeOver(executorId).catch(() => undefined);
          await (beat < BEATS_OF_GRACE ? query('select 1') : this.sweep(query));
          await sleep(Math.min(BEAT, takeoverAfter / 4), lost.signal);
        }
      } catch (error) {
        if (!signal.aborted) onCutOff(true, error);
      }
      await end();
    }
  }

  private async rejoin(): Promise<Joined | undefined> {
    const { signal } = this.closing;
    const joined = await sleep(RECONNECT, signal)
      .then(() => this.join())
      .catch(() => undefined);
    if (signal.aborted) await joined?.end();
    return joined;
  }

  private async join(): Promise<Joined> {
    const { connect, executorId, takeoverAfter, isAlone, onMessage } = this.options;
    const session = await connect();
    const client = session.client as Client;
    const lost = new AbortController();
    const onClose = (): void => lost.abort();
    const end = (): Promise<void> => {
      this.closing.signal.removeEventListener('abort', onClose);
      return atMost(BEAT, Promise.resolve(session.end()));
    };
    this.closing.signal.addEventListener('abort', onClose);
    let last: Promise<unknown> = Promise.resolve();
    const query: Query = async (sql, values) => {
      const answer = last.then(() => client.query(sql, values));
      let isLate = true;
      last = answer.catch(() => undefined).then(() => (isLate = false));
      // This process must know that it is cut off before the others do.
      await atMost(isAlone ? Infinity : takeoverAfter / 2, last);
      if (isLate) throw new Error(`PostgreSQL has not answered for ${takeoverAfter / 2} ms.`);
      return (await answer).rows;
    };
    if (isAlone) return { query, lost, end };

    client.on('error', (error) => lost.abort(error));
    client.on('notification', ({ payload }) => payload && onMessage(payload));
    try {
      const { [0]: version } = await query('show server_version_num');
      const seconds = Math.ceil(takeoverAfter / 1000);
      await query(
        Number(version?.server_version_num) >= 140_000
          ? `set idle_session_timeout = ${Math.ceil(takeoverAfter)}`
          : `set tcp_keepalives_idle = ${seconds}; set tcp_keepalives_interval = 1; set tcp_keepalives_count = 3`,
      );
      if (!(await lock(query, executorId))) throw new Error('The last connection of this process is still open.');
      await query(`listen ${MESSAGES}`);
      return { query, lost, end };
    } catch (error) {
      await end();
      throw error;
    }
  }

  /** Whoever gets a process's lock takes its runs, and keeps it from coming back meanwhile. */
  private async sweep(query: Query): Promise<void> {
    for (const owner of await this.options.owners(query)) {
      if (this.takingOver.has(owner) || !(await lock(query, owner))) continue;
      this.takingOver.add(owner);
      void this.options
        .takeOver(owner)
        .finally(() => query('select pg_advisory_unlock(hashtextextended($1, 0))', [owner]))
        .catch(() => undefined) // The next sweep finds it again.
        .then(() => this.takingOver.delete(owner));
    }
  }
}

interface Joined {
  readonly query: Query;
  readonly lost: AbortController;
  end(): Promise<void>;
}

async function lock(query: Query, executorId: string): Promise<boolean> {
  const [row] = await query('select pg_try_advisory_lock(hashtextextended($1, 0)) as locked', [executorId]);
  return row?.locked === true;
}
