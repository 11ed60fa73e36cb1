import { locked } from './lock';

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
  SET: locked(new Set<never>(), 'An Empty collection'),
  MAP: locked(new Map<never, never>(), 'An Empty collection'),
  STRING: '',
});
