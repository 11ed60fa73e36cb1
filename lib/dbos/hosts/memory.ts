import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Sealed, StoredRun } from '../stored/format';
import { NotOwner, type Clock, type Entry, type Found, type Host, type Listener, type Log } from './host';

interface Kept {
  readonly id: string;
  readonly run: StoredRun;
  readonly startedAt: Date;
  readonly entries: Entry[];
  readonly mail: Sealed[];
  ending?: Sealed | undefined;
  endedAt?: number;
  owner?: object | undefined;
}

export interface Resting extends Listener {
  /** Whether only time or a message can move any run on. */
  readonly isAtRest: boolean;
}

/** Keeps runs in memory, on a clock that moves only when it is told to. */
export class MemoryHost implements Host, Clock {
  readonly runs = new Map<string, Kept>();
  private time = Date.now();
  private readonly timers = new Set<{ readonly time: number; readonly ring: () => void }>();
  private listener: Resting | undefined;

  /** Takes every unfinished run from whoever had it. */
  serve(listener: Resting): void {
    this.listener = listener;
    for (const kept of this.runs.values()) if (kept.ending === undefined) this.dispatch(kept, false);
  }

  now(): number {
    return this.time;
  }

  at(time: number, ring: () => void): () => void {
    const timer = { time, ring };
    if (time < Infinity) this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  /** Rings the timers that are due by then, one at a time, and lets the runs come to rest after each. */
  async advance(milliseconds: number): Promise<void> {
    const until = this.time + milliseconds;
    do await this.rest();
    while (this.ringNext(until));
    this.time = Math.max(this.time, until);
  }

  async start(id: string, run: StoredRun): Promise<StoredRun> {
    const earlier = this.runs.get(id);
    if (earlier) return earlier.run;
    const kept = { id, run, startedAt: new Date(this.time), entries: [], mail: [] };
    this.runs.set(id, kept);
    this.dispatch(kept, true);
    return run;
  }

  async find(id: string): Promise<Found | undefined> {
    const kept = this.runs.get(id);
    return kept && foundFrom(kept);
  }

  /** Whoever waits for an outcome has nothing more to send, so time may pass. */
  async watch(id: string, _asked: number, signal: AbortSignal): Promise<Sealed | undefined> {
    const kept = this.runs.get(id);
    await this.rest(() => signal.aborted || kept?.ending !== undefined);
    if (kept && !kept.ending && !signal.aborted && !this.ringNext(Infinity)) await setTimeout(5);
    return kept?.ending;
  }

  async entries(id: string): Promise<readonly Entry[]> {
    return [...(this.runs.get(id)?.entries ?? [])];
  }

  async send(id: string, message: Sealed): Promise<void> {
    this.runs.get(id)?.mail.push(message);
    this.listener?.wake(id);
  }

  async unfinished(offset: number, limit: number): Promise<readonly Found[]> {
    const runs = [...this.runs.values()].filter(({ ending }) => ending === undefined);
    return runs.slice(offset, offset + limit).map(foundFrom);
  }

  async endedBefore(time: Date, limit: number): Promise<readonly Found[]> {
    const runs = [...this.runs.values()].filter(({ endedAt = Infinity }) => endedAt <= time.getTime());
    return runs.slice(0, limit).map(foundFrom);
  }

  async remove(ids: readonly string[]): Promise<void> {
    for (const id of ids) this.runs.delete(id);
  }

  async close(): Promise<void> {
    for (const kept of this.runs.values()) kept.owner = undefined;
  }

  /** Twice in a row, since a run may be between two of its members. */
  async rest(isDone = (): boolean => false): Promise<void> {
    for (let calm = 0, turns = 0; calm < 2 && !isDone(); calm = this.listener?.isAtRest ? calm + 1 : 0)
      await (++turns < 200 ? setImmediate() : setTimeout(1));
  }

  private ringNext(until: number): boolean {
    const [next] = [...this.timers].filter(({ time }) => time <= until).sort((a, b) => a.time - b.time);
    if (next === undefined) return false;
    this.timers.delete(next);
    this.time = Math.max(this.time, next.time);
    next.ring();
    return true;
  }

  private dispatch(kept: Kept, isNew: boolean): void {
    const own = (): Kept => {
      if (kept.owner !== log) throw new NotOwner('The run is no longer here.');
      return kept;
    };
    const log: Log = {
      isNew,
      read: async () => [...own().entries],
      append: async (name, text) => void own().entries.push({ name, text }),
      receive: async () => {
        const text = own().mail.shift();
        if (text !== undefined) kept.entries.push({ name: undefined, text });
        return text;
      },
      handBack: async () => this.dispatch(own(), false),
    };
    kept.owner = log;
    void this.listener?.work(kept.id, kept.run, log).then((ending) => {
      if (ending !== undefined && kept.owner === log) Object.assign(kept, { ending, endedAt: this.time });
    });
  }
}

function foundFrom({ id, run, startedAt, ending }: Kept): Found {
  return { id, run, startedAt, ending, stopped: undefined };
}
