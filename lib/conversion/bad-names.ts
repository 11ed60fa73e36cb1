import type { Shape } from '../attributes/shape';
import { abandon } from '../kind/abandon';
import type { Derived, Reading } from './reading';

/** The names that a pre-condition must not read: those with a fault, and those that were worked out from one. */
export function badNames({ fields }: Shape, { refused, list, derived = [] }: Reading): string[] {
  if (refused) return fields.map(({ name }) => name);
  const faulty = new Set(list.flatMap(({ fault, property }) => (fault && property) || []));
  const keys = fields.flatMap(({ name, key }) => (faulty.has(name) ? [name, key] : []));
  const tainted = derived.filter((each) => !faulty.has(each.name) && reads(each, keys));
  return [...new Set([...faulty, ...tainted.map(({ name }) => name)])];
}

/** Asks a default or a transform again, to watch it. Watching it the first time would make good input pay. */
function reads({ source, derive }: Derived, keys: readonly unknown[]): boolean {
  let found = false;
  const watched = new Proxy(source, {
    get: (target, key) => ((found ||= keys.includes(key)), Reflect.get(target, key)),
  });
  try {
    abandon(derive(watched));
    return found;
  } catch {
    return true;
  }
}
