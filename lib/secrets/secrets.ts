import { append } from '../kind/append';
import { isObject } from '../kind/guards';
import { entriesOf, within } from './entries';
import { isExempt, isMarked } from './marks';
import { LONG, Texts } from './texts';

/** What the author of a message could see: one value, and perhaps the object around it. */
export interface Seen {
  readonly value: unknown;
  readonly around: boolean;
}

const NO_NAMES: ReadonlySet<string> = new Set();

/**
 * What one call must not show: the names of its secret attributes, and the values that were given for them.
 * A call only notes where the values are. Their texts are gathered if a message ever needs them.
 */
export class Secrets {
  names = NO_NAMES;
  private values: unknown[] | undefined;
  private inputs: unknown[] | undefined;
  private gathered: { texts: Texts; values: number } | undefined;

  /** From now on these names are secret, and so is all that the input holds under them. */
  learn(names: ReadonlySet<string>, input?: unknown): this {
    if (this.names.size === 0) this.names = names;
    else if (names !== this.names) this.names = new Set([...this.names, ...names]);
    if (input !== undefined) this.inputs = append(this.inputs, input);
    return this;
  }

  keep(value: unknown): void {
    this.values = append(this.values, value);
  }

  /** Takes in another call's secrets. */
  include(other: Secrets): this {
    if (other === this) return this;
    for (const input of other.inputs ?? []) this.learn(other.names, input);
    for (const value of other.values ?? []) this.keep(value);
    return this.learn(other.names);
  }

  /** Whether `holder[key]` is secret, by its name in this call or by the holder's class. */
  covers(holder: object, key: unknown): boolean {
    if (typeof key !== 'string' || Array.isArray(holder)) return false;
    return this.names.has(key) ? !isExempt(holder, key) : isMarked(holder, key);
  }

  /** Whether the value is a secret of this call, or has one inside it. */
  areIn(value: unknown): boolean {
    return textsOf([value]).some((text) => this.texts.has(text));
  }

  /** Masks the secrets in a message that someone else worded. */
  scrub(message: string): string {
    return this.texts.mask(message);
  }

  /** Masks only what the message's author was given. Masking the 1 of "at least 1" would tell that the pin is 1. */
  scrubSeen(message: string, path: string, { value, around }: Seen): string {
    if (path.split('.').some((key) => this.names.has(key))) this.keep(value);
    if (typeof value !== 'number' ? this.areIn(value) : this.values?.includes(value)) return this.scrub(message);
    const quotes = (text: string): boolean => this.texts.mask(text, LONG) !== text;
    return around || (typeof value === 'string' && quotes(value)) ? this.texts.mask(message, LONG) : message;
  }

  private get texts(): Texts {
    for (const holder of within(this.inputs?.splice(0) ?? [])) {
      for (const [key, value] of isObject(holder) ? entriesOf(holder) : [])
        if (this.names.has(key as string)) this.keep(value);
    }
    const gathered = (this.gathered ??= { texts: new Texts(), values: 0 });
    const fresh = this.values?.slice(gathered.values) ?? [];
    gathered.values += fresh.length;
    for (const text of textsOf(fresh)) gathered.texts.add(text);
    return gathered.texts;
  }
}

export function textsOf(values: readonly unknown[]): string[] {
  return [...within(values)].filter((each) => ['string', 'number', 'bigint'].includes(typeof each)).map(String);
}
