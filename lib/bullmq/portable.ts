import { types } from 'node:util';
import { Kind } from '../index';

/** What becomes of the secrets in a value. */
export interface SecretPolicy {
  readonly names: ReadonlySet<string>;
  readonly action: 'refuse' | 'omit';
  /** Masks the secrets that stand in a text under another name. */
  readonly scrub?: (text: string) => string;
}

export const NO_SECRETS: SecretPolicy = { names: new Set(), action: 'omit' };

/** Says which part of a value cannot be stored, and never what it holds. */
export class NotPortable extends Error {}

/** Far deeper than an engine's input may be, and far from the end of the stack. */
const MAX_DEPTH = 600;

/** Copies a value that is to be stored. Throws `NotPortable` for anything that would not come back as it is. */
export class PortableCopy {
  /** Whether JSON can hold all that was copied. */
  isJson = true;
  private readonly copies = new Map<object, unknown>();
  private readonly path: (string | number)[];

  constructor(
    root: string,
    private readonly secrets: SecretPolicy,
  ) {
    this.path = [root];
  }

  of(value: unknown): unknown {
    if (typeof value === 'string') return this.secrets.scrub?.(value) ?? value;
    if (typeof value === 'function' || typeof value === 'symbol') this.refuse(`is a ${typeof value}`);
    if (typeof value === 'object') return value && this.ofObject(value);
    if (typeof value !== 'boolean' && (!Number.isFinite(value) || Object.is(value, -0))) this.isJson = false;
    return value;
  }

  private ofObject(value: object): unknown {
    if (this.copies.has(value)) {
      this.isJson = false;
      return this.copies.get(value);
    }
    if (this.path.length > MAX_DEPTH) throw new NotPortable(`${this.path[0]} is nested too deep.`);
    if (Kind.Object.is(value)) return this.ofRecord(value);

    // By name, so that a subclass is refused, and a built-in from another realm (as under jest) is not.
    const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
    if (name === 'Array' && Array.isArray(value)) {
      const copy = this.remember<unknown[]>(value, []);
      for (let index = 0; index < value.length; index++) copy.push(this.at(index, value[index]));
      return copy;
    }
    this.isJson = false;
    if (name === 'Date' && types.isDate(value)) return this.remember(value, new Date(value.getTime()));
    if (name === 'Set' && types.isSet(value)) {
      const copy = this.remember(value, new Set());
      [...value].forEach((item, index) => copy.add(this.at(index, item)));
      return copy;
    }
    if (name === 'Map' && types.isMap(value)) {
      const copy = this.remember(value, new Map());
      [...value].forEach(([key, item], index) => {
        const place = typeof key === 'string' ? key : index;
        if (this.admits(place, item)) copy.set(this.at(index, key), this.at(place, item));
      });
      return copy;
    }
    return this.refuse(`is an instance of ${name || 'a class'}`);
  }

  private ofRecord(value: Record<string, unknown>): object {
    if (Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key)))
      this.refuse('has a symbol as a key');
    const copy = this.remember<Record<string, unknown>>(value, {});
    for (const key of Object.keys(value)) {
      const given = value[key];
      if (!this.admits(key, given)) continue;
      const item = this.at(key, given);
      if (key === '__proto__') Object.defineProperty(copy, key, { value: item, enumerable: true });
      else copy[key] = item;
    }
    return copy;
  }

  private admits(key: string | number, value: unknown): boolean {
    const { names, action } = this.secrets;
    if (typeof key !== 'string' || !names.has(key)) return true;
    if (action === 'omit') return false;
    if (value === undefined || value === null) return true;
    throw new NotPortable(
      `${[...this.path, key].join('.')} is secret, and Redis would hold it as plain text. Pass an id in its place, or give the queue { allowSecrets: true }.`,
    );
  }

  private at(key: string | number, value: unknown): unknown {
    this.path.push(key);
    const copy = this.of(value);
    this.path.pop();
    return copy;
  }

  private remember<T>(original: object, copy: T): T {
    this.copies.set(original, copy);
    return copy;
  }

  private refuse(what: string): never {
    throw new NotPortable(`${this.path.join('.')} ${what}, which cannot be stored. Use plain data, such as an id.`);
  }
}
