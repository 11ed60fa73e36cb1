import { plainToInstance, TransformationType, type ClassTransformOptions } from 'class-transformer';
import { Kind, Outcome, type Class, type Issue, type ValidationErrors } from '../index';
import { hiderOf, outputOf, typesWithin, type Output } from '../internal';
import { Rulebook, type ClassRules, type KeyRule } from './class-rules';
import { dateToJson } from './dates';
import { WalkLimit } from './walk-limit';

type Dictionary = Record<string, unknown>;

/** class-transformer's options, as Nest's serializer takes them, and what a transport needs. */
export interface BodyOptions extends ClassTransformOptions {
  /** The class that the value, or each item of a list, is made an instance of first. */
  readonly type?: Class;
  /** For a transport that writes dates itself. */
  readonly keepDates?: boolean;
  /** For a reader who is trusted with failures' data and errors' messages, as `toJSON` writes them. */
  readonly trusted?: boolean;
  /** For a body that goes straight to `JSON.stringify`, and so may be the value itself. */
  readonly readOnly?: boolean;
}

const DEFAULTS: BodyOptions = {};
export const READ_ONLY: BodyOptions = { readOnly: true };

/** An outcome's value, or a part of it, as plain data that a client may see. */
export function toBody(outcome: Outcome, given = DEFAULTS, value = outcome.value): unknown {
  const output = outputOf(outcome);
  if (output && given.readOnly && isReady(output)) return value;
  // What an output declares is meant to be sent, though its plain data has no `@Expose`.
  const options = output && given.strategy ? { ...given, strategy: undefined } : given;
  const { type } = options;
  const cast = (item: unknown): unknown =>
    type && typeof item === 'object' && item !== null && !(item instanceof type)
      ? plainToInstance(type as new () => object, item, options)
      : item;
  const writer = new BodyWriter(outcome, options, new WalkLimit());
  return writer.write(type && Array.isArray(value) ? value.map(cast) : cast(value));
}

const ready = new WeakMap<Output, boolean>();

/** Whether its values are JSON as they are. One with dates is too, but is written sooner when they are made texts first. */
function isReady(output: Output): boolean {
  const { isJson, type } = output;
  if (!ready.has(output))
    ready.set(
      output,
      isJson &&
        type.form !== 'schema' &&
        ![...typesWithin(type)].some((each) => each.form === 'scalar' && each.name === 'date'),
    );
  return ready.get(output) === true;
}

/** The faults of an input. A rule's `context` is the server's own affair, unless it is asked for. */
export function errorsOf({ value }: Outcome, withContext = false): readonly Issue[] {
  const { errors } = value as ValidationErrors;
  return withContext ? errors : errors.map(({ context: _, ...issue }: Issue & { context?: unknown }) => issue);
}

/**
 * Follows class-transformer's decorators as `instanceToPlain` does. That function itself is several times slower,
 * takes a decimal or a URL apart, writes out errors and failures, and forgets `@Exclude` inside a Map.
 */
class BodyWriter {
  private readonly book: Rulebook;
  private readonly secretNames: readonly string[];
  private readonly hiders: readonly ReturnType<typeof hiderOf>[];

  constructor(
    private readonly outcome: Outcome,
    private readonly options: BodyOptions,
    private readonly limit: WalkLimit,
    outer?: BodyWriter,
  ) {
    this.book = Rulebook.for(options);
    this.secretNames = outer ? [...outer.secretNames, ...outcome.secretNames] : outcome.secretNames;
    this.hiders = this.secretNames.length > 0 ? [hiderOf(outcome), ...(outer?.hiders ?? [])] : [];
  }

  /** `declared` is the class that a `@Type` names for the value, or for its items. */
  write(value: unknown, declared?: unknown): unknown {
    if (typeof value !== 'object' || value === null) return this.writeScalar(value, declared);
    const isList = Array.isArray(value);
    if (!isList && value instanceof Date && value.toJSON === Date.prototype.toJSON && declared === undefined)
      return this.options.keepDates ? value : dateToJson(value);
    this.limit.enter(value);
    const written = isList ? this.writeList(value, declared) : this.writeObject(value, declared);
    this.limit.leave();
    return written;
  }

  private writeScalar(value: unknown, declared: unknown): unknown {
    if (typeof value === 'function') return undefined;
    if (declared !== undefined && value !== undefined && value !== null) {
      if (declared === String || declared === Number || declared === Boolean) return (declared as typeof String)(value);
      if (declared === Date) return this.write(new Date(value as string));
    }
    return typeof value === 'bigint' ? value.toString() : value;
  }

  private writeList(items: readonly unknown[], declared: unknown): unknown[] {
    const written = new Array<unknown>(items.length);
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      written[index] = declared === undefined && isJson(item) ? item : this.write(item, declared);
    }
    return written;
  }

  private writeObject(value: object, declared: unknown): unknown {
    const own = this.book.ofInstance(value);
    if (own === undefined) return this.writeSpecial(value, declared);
    if (declared === String || declared === Number || declared === Boolean) return this.writeScalar(value, declared);
    if (this.options.keepDates && Kind.Date.is(value)) return value;

    // An instance is held both to its own class and to the one that `@Type` names; either may exclude more.
    const named = typeof declared === 'function' && declared !== Object ? this.book.of(declared as Class) : own;
    const rules = named === own || (own !== this.book.plain && value instanceof (declared as Class)) ? own : named;
    const other = named === own ? undefined : rules === own ? named : own;
    if (writesItself(value)) return this.writeJsonOf(value, rules);
    return rules.isPlain ? this.writePlain(value) : this.writeInstance(value as Dictionary, rules, other);
  }

  private writeSpecial(value: object, declared: unknown): unknown {
    if (Outcome.is(value)) return this.writeOutcome(value);
    if (Kind.Set.is(value)) return this.writeList([...value], declared);
    if (Kind.Map.is(value)) return this.writeEntries(value, [...value], declared);
    if (!this.options.trusted || !Kind.Error.is(value)) return undefined;
    return { name: value.name, message: Outcome.scrub(this.outcome, String(value.message)) };
  }

  private writePlain(value: object): object {
    const written: Dictionary = { ...value };
    for (const key in written) {
      const child = written[key];
      if (this.isSecret(value, key, child)) delete written[key];
      else if (!isJson(child) && Object.hasOwn(written, key)) written[key] = this.write(child);
    }
    return written;
  }

  private writeInstance(value: Dictionary, rules: ClassRules, other: ClassRules | undefined): object {
    const { shown, project } = rules.layoutOf(value);
    const kept = typeof value.toJSON === 'function' ? Object(value.toJSON()) : undefined;
    const mayHide =
      kept ||
      other ||
      (this.hiders.length > 0 &&
        shown.some(({ key, name }) => this.secretNames.includes(key) || this.secretNames.includes(name)));
    if (project && !mayHide) return project(value, this);

    const written: Dictionary = {};
    for (const rule of shown) {
      const { key, name } = rule;
      if (other?.vetoes(rule, rules) || (kept && Object.hasOwn(value, key) && !(key in kept))) continue;
      const child = value[key];
      // A secret field is left out under whatever name `@Expose` would give it.
      if (this.isSecret(value, key, child) || this.isSecret(value, name, child)) continue;
      written[name] = this.convert(child, rule, value);
    }
    return written;
  }

  /** Writes one field of an instance. */
  convert(value: unknown, rule: KeyRule, holder: Dictionary): unknown {
    return rule.isPlain && typeof value !== 'function' ? this.write(value) : this.writeDecorated(value, rule, holder);
  }

  private writeDecorated(given: unknown, rule: KeyRule, holder: Dictionary): unknown {
    const { key, exposed, transforms, type } = rule;
    let value = given;
    for (const transform of transforms)
      value = transform({ value, key, obj: holder, type: TransformationType.CLASS_TO_PLAIN, options: this.options });
    const isTransformed = value !== given;
    if (typeof value === 'function' && exposed && !isTransformed) value = value.call(holder);
    if (type === undefined) return this.write(value);

    const declared: unknown =
      type.typeFunction?.({ newObject: {}, object: holder, property: key }) ?? type.reflectedType;
    // A transform has the last word: the day that it makes of a date is not turned back into one.
    if (isTransformed && [String, Number, Boolean, Date].includes(declared as never)) return this.write(value);
    const { property, subTypes } = type.options?.discriminator ?? {};
    if (!property || !subTypes) return this.write(value, declared);

    const writeTagged = (item: unknown): unknown => {
      const subType = subTypes.find(
        (each) => Object(item).constructor === each.value || Object(item)[property] === each.name,
      );
      const written = this.write(item, subType?.value ?? declared);
      const isShown = subType && Kind.Object.is(written) && this.book.of(subType.value).ruleFor(property);
      return isShown ? Object.assign(written, { [property]: subType.name }) : written;
    };
    return Array.isArray(value) ? value.map(writeTagged) : writeTagged(value);
  }

  /** One of the outcomes that `all` gives. Nobody has exposed its failure's data. */
  private writeOutcome(outcome: Outcome): object {
    const { status, type, value } = outcome;
    const { trusted } = this.options;
    if (trusted && (type === 'validationFailed' || type === 'exception')) return outcome.toJSON();
    if (type === 'validationFailed') return { status, type, value: { errors: errorsOf(outcome) } };
    if (status !== 'success' && !trusted) return { status, type };
    return { status, type, value: new BodyWriter(outcome, this.options, this.limit, this).write(value) };
  }

  /** What its `toJSON` gives, less the fields that its class excludes. */
  private writeJsonOf(value: { toJSON(): unknown }, rules: ClassRules): unknown {
    const json = value.toJSON();
    if (json !== value && !Kind.Object.is(json)) return this.write(json);
    const { strategy, excludeExtraneousValues } = this.options;
    const mayAdd = strategy !== 'excludeAll' && !excludeExtraneousValues;
    const isAdded = (key: string): boolean => mayAdd && !Object.hasOwn(value, key) && !rules.knows(key);
    return this.writeEntries(
      value,
      Object.entries(json as object).filter(([key]) => isAdded(key) || rules.ruleFor(key)),
    );
  }

  private writeEntries(holder: object, entries: [unknown, unknown][], declared?: unknown): object {
    const shown = entries.filter(([key, child]) => !this.isSecret(holder, key as string, child));
    return Object.fromEntries(shown.map(([key, child]) => [key, this.write(child, declared)]));
  }

  private isSecret(holder: object, key: string, value: unknown): boolean {
    return (
      this.hiders.length > 0 && this.secretNames.includes(key) && this.hiders.some((hides) => hides(holder, key, value))
    );
  }
}

function isJson(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' || value === null;
}

/** An instance with secret attributes is given a hidden `toJSON` that only drops them. Its class's decorators still hold. */
function writesItself(value: object): value is { toJSON(): unknown } {
  if (typeof (value as Dictionary).toJSON !== 'function') return false;
  return Kind.Object.is(value) || Object.getOwnPropertyDescriptor(value, 'toJSON')?.enumerable !== false;
}
