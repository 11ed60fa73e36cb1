import { maskerOf } from '../secrets/masking';
import { keysOf, readKey, sourceOf, UNREADABLE, type Layers } from '../conversion/source';
import { isObject, type Dictionary } from '../kind/guards';
import type { Secrets } from '../secrets/secrets';

/**
 * A use case's `data`: the caller's raw input, if no whitelist has replaced it, under layers of converted values.
 * Most calls never read it, so the layers are merged only on demand.
 */
export class Data implements Layers {
  /** How a Standard Schema made it, if one did. */
  parsed: { readonly schema: object; readonly source: Dictionary; readonly output: Dictionary } | undefined;
  /** The input, where that is a list, which has no keys to add. */
  list: unknown;
  private source: Dictionary | null | undefined;
  private merged: { values: Dictionary; layers: number } | undefined;
  private keys: { known: Set<string>; counts: number[] } | undefined;

  constructor(
    readonly input: unknown,
    readonly layers: object[],
    /** The data of the use case that this one is a step of. */
    private readonly outer?: Data,
  ) {}

  get raw(): Dictionary | undefined {
    if (this.source === undefined) this.source = sourceOf(this.input) ?? null;
    return this.source ?? undefined;
  }

  get isOutermost(): boolean {
    return this.outer === undefined;
  }

  add(values: object): void {
    this.layers.push(values);
    this.outer?.add(values);
  }

  /** Gives a function that takes back all that is added from now on, for another attempt. */
  checkpoint(): () => void {
    const { length } = this.layers;
    const restoreOuter = this.outer?.checkpoint();
    return () => {
      if (this.layers.splice(length).length > 0) this.merged = this.keys = undefined;
      restoreOuter?.();
    };
  }

  holderOf(name: string): Dictionary | undefined {
    const values = this.converted();
    return name in values ? values : undefined;
  }

  snapshot(): Dictionary {
    const { raw } = this;
    const entries = raw ? keysOf(raw).map((key) => [key, readKey(raw, key)]) : [];
    const given = Object.fromEntries(entries.filter(([key, value]) => key !== '__proto__' && value !== UNREADABLE));
    return { ...given, ...this.converted() };
  }

  /** As one step sees it, with its own values on top. */
  under(values: object | undefined): Layers {
    if (values === undefined) return this;
    return {
      raw: this.raw,
      holderOf: (name) => (Object.hasOwn(values, name) ? (values as Dictionary) : this.holderOf(name)),
      snapshot: () => ({ ...this.snapshot(), ...values }),
    };
  }

  /** A copy that can grow on its own. */
  fork(values?: object, outer?: Data): Data {
    const fork = new Data(
      this.input,
      this.layers.length > 0 || values ? [{ ...this.converted(), ...values }] : [],
      outer,
    );
    fork.parsed = this.parsed;
    fork.list = this.list;
    return fork;
  }

  /** The keys that it had when it had this many layers. */
  keysAt(layers: number): string[] {
    if (this.keys === undefined) {
      const known = new Set(this.raw ? keysOf(this.raw) : []);
      this.keys = { known, counts: [known.size] };
    }
    const { known, counts } = this.keys;
    for (const layer of this.layers.slice(counts.length - 1, layers)) {
      for (const key of Object.keys(layer)) known.add(key);
      counts.push(known.size);
    }
    return [...known].slice(0, counts[layers]);
  }

  private converted(): Dictionary {
    const merged = (this.merged ??= { values: Object.create(null), layers: 0 });
    while (merged.layers < this.layers.length) Object.assign(merged.values, this.layers[merged.layers++]);
    return merged.values;
  }
}

/** Where a use case that is a step takes its input from. */
export class Feed {
  readonly #isFeed = true;

  /** Unlike `instanceof`, this asks nothing of the value, which may be any caller's input. */
  static is(value: unknown): value is Feed {
    return isObject(value) && #isFeed in value && value.#isFeed;
  }

  constructor(
    readonly data: Data,
    readonly values: object | undefined,
  ) {}

  /** A schema that made this data is given the caller's values again, so that it converts nothing twice. */
  forSchema(schema: object): unknown {
    const { input, parsed } = this.data;
    if (this.isRaw) return input;
    const values = this.data.under(this.values).snapshot();
    if (parsed?.schema !== schema) return values;
    const later = Object.entries(values).filter(([key, value]) => !Object.is(value, parsed.output[key]));
    return { ...parsed.source, ...Object.fromEntries(later) };
  }

  /** What a step whose input is a list is given. */
  get list(): unknown {
    return this.data.list ?? this.data.input;
  }

  /** Whether it is still the caller's input, and nothing else. */
  get isRaw(): boolean {
    return this.values === undefined && this.data.layers.length === 0;
  }
}

/** Data as a member is handed it: frozen, and safe to log. */
export function frozenSnapshot(data: Layers, { names }: Secrets): Dictionary {
  const snapshot = data.snapshot();
  if (names.size > 0) maskerOf([...names])(snapshot, true);
  return Object.freeze(snapshot);
}
