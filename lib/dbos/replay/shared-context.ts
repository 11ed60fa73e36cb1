import { Secrets } from '../../internal';
import type { Packed } from '../../travel/packed';
import type { Codec, Values } from '../stored/codec';
import type { StoredUnit } from '../stored/format';

/** A run's context. A step may write to it, and later members then see that, also after a crash. */
export class SharedContext {
  readonly value: Values;
  /** Each key as it would be after a crash. */
  private stored: Promise<Map<string, string>>;

  constructor(
    private readonly codec: Codec,
    given: Packed,
    units: readonly StoredUnit[],
  ) {
    this.value = (codec.unpack(given).context ?? {}) as Values;
    const changes = units.filter(({ context }) => context).sort((a, b) => a.after - b.after);
    for (const [key, packed] of changes.flatMap(({ context = {} }) => Object.entries(context))) {
      const written = Object(codec.unpack(packed).context);
      if (Object.hasOwn(written, key)) Reflect.set(this.value, key, written[key]);
      else Reflect.deleteProperty(this.value, key);
    }
    this.stored = this.pack(this.keys, '', new Secrets()).then(textsOf, () => new Map());
  }

  /** Rejects if a new value cannot be stored. */
  async changes(place: string, secrets: Secrets): Promise<StoredUnit['context']> {
    const stored = await this.stored;
    const now = await this.pack([...new Set([...stored.keys(), ...this.keys])], place, secrets);
    const changed = now.filter(([key, packed]) => stored.get(key) !== JSON.stringify(packed));
    return changed.length > 0 ? Object.fromEntries(changed) : undefined;
  }

  /** Once the unit that made them is recorded. */
  async keep(changes: StoredUnit['context']): Promise<void> {
    const stored = await this.stored;
    for (const [key, text] of textsOf(Object.entries(changes ?? {}))) stored.set(key, text);
  }

  private get keys(): string[] {
    return typeof this.value === 'object' ? Object.keys(this.value) : [];
  }

  private pack(keys: readonly string[], place: string, secrets: Secrets): Promise<[string, Packed][]> {
    const one = async (key: string): Promise<[string, Packed]> => {
      const context = Object.hasOwn(this.value, key) ? { [key]: this.value[key] } : {};
      return [key, await this.codec.pack({ context }, place, secrets)];
    };
    return Promise.all(keys.map(one));
  }
}

function textsOf(entries: readonly [string, Packed][]): Map<string, string> {
  return new Map(entries.map(([key, packed]) => [key, JSON.stringify(packed)]));
}
