import type { ClassTransformOptions } from 'class-transformer';
import { Kind, Outcome, type ValidationErrors } from '../index';
import { InstanceToPlain } from './transformer';

/** Chooses among the fields that `@Expose` keeps for some readers only. */
export type Audience = Pick<ClassTransformOptions, 'groups' | 'version'>;

/** An outcome's value as plain data that a client may see. */
export function toBody({ value, secretNames }: Outcome, audience: Audience = {}): unknown {
  return new BodyWriter(secretNames, audience, new Set()).transform(undefined, value);
}

const PRIMITIVE_TYPES: readonly unknown[] = [String, Number, Boolean];

/**
 * Left to itself, `instanceToPlain` takes a decimal or a URL apart, writes out errors and failures,
 * and forgets `@Exclude` inside a Map. This leaves it the instances of classes, and writes the rest.
 */
class BodyWriter extends InstanceToPlain {
  constructor(
    private readonly secrets: readonly string[],
    private readonly audience: Audience,
    private readonly ancestors: Set<object>,
  ) {
    super(audience);
  }

  override transform(_source: undefined, value: unknown, declared?: unknown): unknown {
    if (typeof value === 'function') return undefined;
    if (typeof value !== 'object' || value === null) {
      const written = super.transform(undefined, value, declared);
      return typeof written === 'bigint' ? written.toString() : written;
    }
    if (this.ancestors.has(value))
      throw new TypeError('The value contains itself, so it has no JSON. Put @Exclude() on the field that leads back.');
    this.ancestors.add(value);
    const written = this.writeObject(value, declared);
    this.ancestors.delete(value);
    return written;
  }

  /** A secret field is left out under whatever name `@Expose` would give it. */
  override getKeys(type: unknown, object: object): string[] {
    return super.getKeys(type, object).filter((key) => !this.secrets.includes(key));
  }

  private writeObject(value: object, declared: unknown): unknown {
    if (Outcome.is(value)) return this.writeOutcome(value);
    if (Kind.Error.is(value) || Kind.Promise.is(value)) return undefined;
    if (Kind.Array.is(value) || Kind.Set.is(value)) return super.transform(undefined, [...value], declared);
    if (Kind.Map.is(value)) return this.writeEntries([...value], declared);
    if (PRIMITIVE_TYPES.includes(declared)) return super.transform(undefined, value, declared);

    // An instance is held to its own class, which may exclude more than the one that `@Type` names.
    const type = Kind.Object.is(value) ? declared : value.constructor;
    if (writesItself(value)) return this.writeJsonOf(value, type);
    if (type === undefined) return this.writeEntries(Object.entries(value));
    const written = super.transform(undefined, value, type);
    return Kind.Object.is(written) ? Object.fromEntries(this.withoutSecrets(Object.entries(written))) : written;
  }

  /** One of the outcomes that `all` gives. Nobody has exposed its failure's data. */
  private writeOutcome({ status, type, value, secretNames }: Outcome): object {
    if (type === 'validationFailed') return { status, type, value: { errors: (value as ValidationErrors).errors } };
    if (status !== 'success') return { status, type };
    const writer = new BodyWriter([...this.secrets, ...secretNames], this.audience, this.ancestors);
    return { status, type, value: writer.transform(undefined, value) };
  }

  /** What its `toJSON` gives, less the fields that its class excludes. */
  private writeJsonOf(value: { toJSON(): unknown }, type: unknown): unknown {
    const json = value.toJSON();
    if (json !== value && !Kind.Object.is(json)) return this.transform(undefined, json);
    const shown = this.getKeys(type, value);
    const entries = Object.entries(json as object);
    return this.writeEntries(entries.filter(([key]) => shown.includes(key) || !Object.hasOwn(value, key)));
  }

  private writeEntries(entries: [unknown, unknown][], declared?: unknown): object {
    return Object.fromEntries(
      this.withoutSecrets(entries).map(([key, child]) => [key, this.transform(undefined, child, declared)]),
    );
  }

  private withoutSecrets<Entry extends [unknown, unknown]>(entries: Entry[]): Entry[] {
    return entries.filter(([key]) => !this.secrets.includes(key as string));
  }
}

/** An instance with secret attributes is given a hidden `toJSON` that only drops them, as its class does anyway. */
function writesItself(value: object): value is { toJSON(): unknown } {
  if (!('toJSON' in value) || typeof value.toJSON !== 'function') return false;
  return Kind.Object.is(value) || Object.getOwnPropertyDescriptor(value, 'toJSON')?.enumerable !== false;
}
