function locked<T extends object>(collection: T, mutators: readonly string[]): T {
  const refuse = (): never => {
    throw new TypeError('An Empty collection cannot be changed. Make a copy of it first.');
  };
  for (const name of mutators) Object.defineProperty(collection, name, { value: refuse });
  return Object.freeze(collection);
}

/**
 * Empty values that are safe to share, because they cannot be changed.
 *
 * @example
 * const tags = Kind.Array.assert(value, { or: Empty.ARRAY });
 */
export const Empty: {
  /** An empty list. */
  readonly ARRAY: readonly never[];
  /** An object with no keys. */
  readonly OBJECT: Readonly<Record<string, never>>;
  /** An empty Set, whose `add` throws. */
  readonly SET: ReadonlySet<never>;
  /** An empty Map, whose `set` throws. */
  readonly MAP: ReadonlyMap<never, never>;
  /** The empty text. */
  readonly STRING: '';
} = Object.freeze({
  ARRAY: Object.freeze([]),
  OBJECT: Object.freeze({}),
  SET: locked(new Set<never>(), ['add', 'delete', 'clear']),
  MAP: locked(new Map<never, never>(), ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed']),
  STRING: '',
});
