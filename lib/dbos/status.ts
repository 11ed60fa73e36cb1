import type { Entry, Found } from './hosts/host';
import type { Codec } from './stored/codec';
import type { Records, StoredEnding } from './stored/format';

/** Where a run stands. */
export type DurableStatus = {
  /** The run's id. */
  readonly id: string;
  /** The name of its flow. */
  readonly flow: string;
  /** When it was started. */
  readonly startedAt: Date;
} & (
  | {
      /** A run that is `'waiting'` also has `waits`, and one that is `'stuck'` has a `reason`. */
      readonly state: 'running' | 'succeeded' | 'failed' | 'cancelled';
    }
  | { readonly state: 'waiting'; readonly waits: readonly DurableWait[] }
  | { readonly state: 'stuck'; readonly reason: string }
);

/** A `pauseFor` or `waitFor` that has begun and not ended. */
export interface DurableWait {
  /** There is none for a pause. */
  readonly event: string | undefined;
  /** There is none for a wait with no timeout. */
  readonly until: Date | undefined;
}

export function statusOf(codec: Codec, found: Found, entries: readonly Entry[]): DurableStatus {
  const { id, run, startedAt, ending, stopped } = found;
  const about = { id, flow: run.flow, startedAt };
  if (stopped) return { ...about, state: 'stuck', reason: stopped };
  if (ending) return { ...about, state: stateOf(codec.open(ending)) };

  const records = entries.filter((entry): entry is Entry & { name: string } => entry.name !== undefined);
  const last = records.at(-1);
  if (last?.name.startsWith('stuck '))
    return { ...about, state: 'stuck', reason: codec.open<Records['stuck']>(last.text).reason };

  const names = new Set(records.map(({ name }) => name));
  const waits = records
    .filter(({ name }) => name.startsWith('waiting ') && !names.has(name.replace('waiting', 'ended')))
    .map(({ text }) => codec.open<Records['waiting']>(text))
    .map(({ event, until }) => ({ event, until: until === null ? undefined : new Date(until) }));
  return waits.length > 0 ? { ...about, state: 'waiting', waits } : { ...about, state: 'running' };
}

function stateOf(ending: StoredEnding): 'succeeded' | 'failed' | 'cancelled' {
  if (!('thrown' in ending)) return ending.status === 'success' ? 'succeeded' : 'failed';
  const { name, fields } = ending.thrown;
  if (name === 'AfterCommitError') return 'succeeded';
  return name === 'DurableError' && Object(fields?.code).json?.value === 'cancelled' ? 'cancelled' : 'failed';
}
