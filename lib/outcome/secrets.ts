import { classOf, isObject, lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';

export const MASK = '[secret]';

/** The method by which an object tells `console.log` how to show it. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

const secretFields = new WeakMap<object, Map<string, boolean>>();

/** Records whether a class's field is secret, so that its instances are masked wherever they turn up. */
export function markField(type: Class, name: string, secret: boolean): void {
  secretFields.set(type, (secretFields.get(type) ?? new Map<string, boolean>()).set(name, secret));
}

/** What one call must not show: the names of its secret attributes, and the texts that were given for them. */
export class Secrets {
  static readonly NONE = new Secrets([]);

  readonly names: ReadonlySet<string>;
  private readonly texts: ReadonlySet<string>;

  constructor(names: Iterable<string>, texts: Iterable<string> = []) {
    this.names = new Set(names);
    this.texts = new Set(texts);
  }

  with(other: Secrets): Secrets {
    if (other === this || other === Secrets.NONE) return this;
    if (this === Secrets.NONE) return other;
    return new Secrets([...this.names, ...other.names], [...this.texts, ...other.texts]);
  }

  /** Whether `holder[key]` is secret, by its name in this call or by the holder's class. */
  covers(holder: unknown, key: unknown): boolean {
    if (typeof key !== 'string' || Array.isArray(holder)) return false;
    if (this.names.has(key)) return true;
    const type = isObject(holder) ? classOf(holder) : undefined;
    if (type === undefined || type === Object) return false;
    return lineageOf(type).reduce((secret, each) => secretFields.get(each)?.get(key) ?? secret, false);
  }

  isSecretText(text: string): boolean {
    return this.texts.has(text);
  }

  /** Masks the secrets in a message that someone else worded. */
  scrub(message: string): string {
    const longestFirst = [...this.texts].sort((a, b) => b.length - a.length);
    const scrubOne = (parts: string[], text: string): string[] =>
      parts.flatMap((part) => part.split(text.length < 4 ? wholeWord(text) : text));
    return longestFirst.reduce(scrubOne, [message]).join(MASK);
  }
}

/** A very short secret is masked only where it stands alone; inside words it would garble the message. */
function wholeWord(text: string): RegExp {
  return new RegExp(`(?<!\\w)${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?!\\w)`);
}

const thrownFrom = new WeakMap<object, Secrets>();

/** A thrown error goes on unchanged, so the secrets of the calls that it left are kept beside it. */
export function noteThrown(error: unknown, secrets: Secrets): void {
  if (secrets !== Secrets.NONE && isObject(error)) thrownFrom.set(error, secretsBehind(error).with(secrets));
}

export function secretsBehind(error: unknown): Secrets {
  return thrownFrom.get(error as object) ?? Secrets.NONE;
}
