import { sortOf } from './guards';
import { Maybe } from './maybe';
import type { Class } from './types';

/** A check of what a value is. It never converts, and each function works unbound, in `filter` and `map`. */
export interface Kind<T = unknown> {
  /** What messages call this kind. */
  readonly name: string;
  /** Whether the value is of this kind. */
  readonly is: (value: unknown) => value is T;
  /** Whether every value is of this kind. */
  readonly all: (...values: unknown[]) => boolean;
  /** The value if it is of this kind, else the fallback `or`, else a thrown `KindError`. */
  readonly assert: {
    <F = never>(value: unknown, options?: { readonly or?: F }): T | F;
    (value: unknown, index: number, list: readonly unknown[]): T;
  };
  /** The value if it is of this kind, else `null`. */
  readonly orNull: (value: unknown) => T | null;
  /** The value if it is of this kind, else `undefined`. */
  readonly orUndefined: (value: unknown) => T | undefined;
  /** Some value if it is of this kind, else none. */
  readonly maybe: (value: unknown) => Maybe<NonNullable<T>>;
}

/** Thrown by `assert` and by a strict `@IsKind`. The message never holds the value. */
export class KindError extends TypeError {
  override readonly name = 'KindError';

  constructor(
    /** The kind that was expected. */
    readonly kind: Kind,
    value: unknown,
    subject = 'The value',
  ) {
    super(`${subject} must be of kind ${kind.name}, but is ${sortOf(value)}.`);
  }
}

/** What a made kind consists of, so that an attribute can convert to it. */
export interface KindParts {
  readonly type?: Class;
  readonly item?: Kind;
  readonly values?: readonly unknown[];
}

const parts = new WeakMap<object, KindParts>();

export function isKind(value: unknown): value is Kind {
  return parts.has(value as object);
}

export function partsOf(kind: Kind): KindParts {
  return parts.get(kind) ?? {};
}

export function defineKind<T>(name: string, guard: (value: unknown) => unknown, madeOf: KindParts = {}): Kind<T> {
  const is = (value: unknown): value is T => {
    const answer = guard(value);
    if (answer instanceof Promise) throw new TypeError(`The guard of kind ${name} must not be async.`);
    return Boolean(answer);
  };
  const kind: Kind<T> = Object.freeze<Kind<T>>({
    name,
    is,
    all: (...values) => (isCallback(values) ? is(values[0]) : values.every(is)),
    assert: (value: unknown, options?: { readonly or?: unknown } | number) => {
      if (is(value)) return value;
      if (typeof options === 'object' && options !== null && 'or' in options) return options.or as never;
      throw new KindError(kind, value);
    },
    orNull: (value) => (is(value) ? value : null),
    orUndefined: (value) => (is(value) ? value : undefined),
    maybe: (value) => (is(value) ? Maybe.of(value) : value instanceof Maybe ? value.filter(is) : Maybe.none()) as never,
  });
  parts.set(kind, madeOf);
  return kind;
}

/** `filter` and `map` pass `(item, index, list)`, of which only the item is meant. */
function isCallback([item, index, list, ...rest]: readonly unknown[]): boolean {
  return (
    rest.length === 0 &&
    typeof index === 'number' &&
    Array.isArray(list) &&
    index in list &&
    Object.is(list[index], item)
  );
}
