import type { Data, Definition, Execution, Ledger, Result, Run } from '../../internal';
import type { StoredUnit } from '../stored/format';
import type { Pass } from './pass';

/** What is known of a unit while it is at work. */
export interface Unit {
  readonly definition: Definition;
  /** Where its use case stands, to tell that from the same class inside it. */
  readonly depth: number;
  /** The data of the flow that it adds to, and how many layers that had before. */
  readonly data: Data | undefined;
  readonly layers: number;
  /** Its record, made when its steps had succeeded and before any commit. */
  prepared?: { readonly result: Result; readonly record: StoredUnit; readonly effects: number; isStored: boolean };
  /** What its body gave, if that was a success. */
  success?: Result | undefined;
  /** The id of the message that has ended its wait. */
  message?: string;
}

/** A call, a flow or a unit of a run. Its key is the path to it, which its records are stored under. */
export class Frame {
  private readonly counts = new Map<string, number>();

  constructor(
    readonly pass: Pass,
    readonly kind: 'call' | 'flow' | 'unit',
    readonly key: string,
    readonly unit?: Unit,
  ) {}

  /** A member that `retry` runs again gets a key of its own each time. */
  nextKey(name: string): string {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return `${this.key}/${name.replace(/[\\/~]/g, '\\$&')}${count > 1 ? `~${count}` : ''}`;
  }

  holds(key: string): boolean {
    return key === this.key || key.startsWith(`${this.key}/`);
  }

  /** The unit, if this run is that of its own use case. */
  unitOf({ definition, place }: Run): Unit | undefined {
    return this.unit?.definition === definition && this.unit.depth === depthOf(place) ? this.unit : undefined;
  }
}

const frames = new WeakMap<Ledger | Execution, Frame>();

export function enter(holder: Ledger | Execution, frame: Frame): Frame {
  frames.set(holder, frame);
  return frame;
}

/** There is none for a call that stands alone, such as one that an undo makes. */
export function frameOf({ ledger, execution }: Run): Frame | undefined {
  for (let each: Ledger | undefined = ledger; each; each = each.outer) if (frames.has(each)) return frames.get(each);
  return frames.get(execution);
}

export function depthOf(place: Run['place']): number {
  return place ? depthOf(place.outer) + 1 : 0;
}
