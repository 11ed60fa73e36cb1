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
  readonly ARRAY: readonly never[];
  readonly OBJECT: Readonly<Record<string, never>>;
  readonly SET: ReadonlySet<never>;
  readonly MAP: ReadonlyMap<never, never>;
  readonly STRING: '';
} = Object.freeze({
  ARRAY: Object.freeze([]),
  OBJECT: Object.freeze({}),
  SET: locked(new Set<never>(), ['add', 'delete', 'clear']),
  MAP: locked(new Map<never, never>(), ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed']),
  STRING: '',
});
