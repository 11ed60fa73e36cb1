import type { Shape } from '../attributes/shape';
import { abandon } from '../kind/abandon';
import type { Derived, Reading } from './reading';

/** The names that a pre-condition must not read: those with a fault, and those that were worked out from one. */
export function badNames({ fields }: Shape, { refused, list, derived }: Reading): string[] {
  if (refused) return fields.map(({ name }) => name);
  const faulty = new Set<string>();
  for (const { fault, property } of list) if (fault && property !== undefined) faulty.add(property);
  if (derived === undefined) return [...faulty];
  const keys = fields.flatMap(({ name, key }) => (faulty.has(name) ? [name, key] : []));
  for (const each of derived) if (!faulty.has(each.name) && reads(each, keys)) faulty.add(each.name);
  return [...faulty];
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
