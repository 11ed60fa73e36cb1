import { types } from 'node:util';
import { classOf, isPlainObject, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { takeApart } from './binary';
import { classesOf } from './classes';
import { stateOf } from './instances';
import { CannotTravel, type Recipe } from './packed';

/** What becomes of the secrets in a value. */
export interface SecretPolicy {
  /** Whether `holder[key]`, which is `value`, is secret. It is then left out. */
  readonly hides?: (holder: object, key: string, value: unknown) => boolean;
  /** With this, a secret is refused instead. It ends the sentence "… is secret, and ". */
  readonly refusal?: string;
  /** Masks the secrets that stand in a text under another name. */
  readonly scrub?: (text: string) => string;
}

/** Far deeper than an engine's input may be, and far from the end of the stack. */
const MAX_DEPTH = 600;

/** Copies a value into plain data. Throws `CannotTravel` for anything that would not come back as it is. */
export class PlainCopy {
  /** Whether JSON can hold all that was copied. */
  isJson = true;
  /** The objects of the copy that stand in for something else. */
  recipes: Map<object, Recipe> | undefined;
  readonly bytes: (string | Promise<string>)[] = [];
  private readonly copies = new Map<object, unknown>();
  private readonly path: (string | number)[];

  constructor(
    root: string,
    private readonly secrets: SecretPolicy,
    /** Without one, only plain data is taken. */
    private readonly useCase: Class | undefined,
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
    if (this.path.length > MAX_DEPTH) throw new CannotTravel(`${this.path[0]} is nested too deep.`);
    if (isPlainObject(value)) return this.ofRecord(value, Object.keys(value));

    // By name, so that a subclass is refused, and a built-in from another realm (as under jest) is not.
    const type = classOf(value);
    const name = type?.name;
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
        if (typeof key !== 'string') copy.set(this.at(index, key), this.at(index, item));
        else if (this.admits(value, key, item)) copy.set(this.at(index, key), this.at(key, item));
      });
      return copy;
    }
    return (type && this.standInFor(value, type)) ?? this.refuse(`is an instance of ${name || 'a class'}`);
  }

  private standInFor(value: object, type: Class): object | undefined {
    if (this.useCase === undefined) return undefined;
    const place = classesOf(this.useCase).placeOf(type);
    if (place !== undefined) {
      const standIn = this.ofRecord(value as Dictionary, stateOf(value as Dictionary, type));
      return this.note(standIn, { class: type.name, place, frozen: Object.isFrozen(value) });
    }
    const binary = takeApart(value, type.name);
    if (binary === undefined) return undefined;
    const { base64, ...recipe } = binary;
    // Nobody waits for it, if a later part of the value is refused.
    if (typeof base64 !== 'string') base64.catch(() => undefined);
    return this.note(this.remember(value, {}), { ...recipe, index: this.bytes.push(base64) - 1 });
  }

  private ofRecord(value: Dictionary, keys: readonly string[]): object {
    for (const key of Object.getOwnPropertySymbols(value))
      if (Object.prototype.propertyIsEnumerable.call(value, key)) this.refuse('has a symbol as a key');
    const copy = this.remember<Dictionary>(value, {});
    for (const key of keys) {
      const given = value[key];
      if (!this.admits(value, key, given)) continue;
      const item = this.at(key, given);
      if (key === '__proto__') Object.defineProperty(copy, key, { value: item, enumerable: true });
      else copy[key] = item;
    }
    return copy;
  }

  private admits(holder: object, key: string, value: unknown): boolean {
    const { hides, refusal } = this.secrets;
    if (!hides?.(holder, key, value)) return true;
    if (refusal === undefined) return false;
    if (value === undefined || value === null) return true;
    throw new CannotTravel(`${[...this.path, key].join('.')} is secret, and ${refusal}`);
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

  private note(standIn: object, recipe: Recipe): object {
    (this.recipes ??= new Map()).set(standIn, recipe);
    return standIn;
  }

  private refuse(what: string): never {
    throw new CannotTravel(`${this.path.join('.')} ${what}, which cannot be stored. Use plain data, such as an id.`);
  }
}
