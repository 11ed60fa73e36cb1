import type { Dictionary } from '../kind/guards';

/** `filter[city]`, `lines[0][sku]` or `tags[]`. A deeper key is left as it is. */
const FOLDED = /^([^[\]]+)((?:\[[^[\]]+]){0,20})(\[])?$/;

/**
 * Gives the keys of a query or a form their depth: `filter[city]` becomes `{ filter: { city } }`.
 * A key that clashes with another, as `a[b]` does with `a`, stays as it is.
 */
export function unfold(flat: Dictionary): Dictionary {
  const keys = Object.keys(flat);
  if (!keys.some(isFolded)) return flat;
  const root: Dictionary = Object.fromEntries(keys.filter((key) => !isFolded(key)).map((key) => [key, flat[key]]));
  const made = new Set<unknown>([root]);
  for (const key of keys.filter(isFolded)) if (!place(root, key, flat[key], made)) root[key] = flat[key];
  return Object.fromEntries(Object.entries(root).map(([key, value]) => [key, withLists(value, made)]));
}

const CLOSING_BRACKET = ']'.charCodeAt(0);

export function isFolded(key: string): boolean {
  return key.charCodeAt(key.length - 1) === CLOSING_BRACKET;
}

function place(root: Dictionary, key: string, value: unknown, made: Set<unknown>): boolean {
  const [, first, inner = '', isList] = FOLDED.exec(key) ?? [];
  const path = [first as string, ...(inner.match(/[^[\]]+/g) ?? [])];
  if (first === undefined || path.includes('__proto__')) return false;
  const last = path.pop() as string;
  let holder = root;
  for (const name of path) {
    if (!Object.hasOwn(holder, name)) made.add((holder[name] = {}));
    if (!made.has(holder[name])) return false;
    holder = holder[name] as Dictionary;
  }
  if (Object.hasOwn(holder, last)) return false;
  holder[last] = isList ? [value].flat() : value;
  return true;
}

/** An object whose keys are 0 to n − 1 is a list. */
function withLists(value: unknown, made: Set<unknown>): unknown {
  if (!made.has(value)) return value;
  const entries = Object.entries(value as Dictionary).map(([key, child]) => [key, withLists(child, made)] as const);
  const isList = entries.every(([key], index) => key === String(index));
  return isList ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}
