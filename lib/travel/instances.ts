import { shapeOf } from '../attributes/shape';
import { frozen } from '../conversion/freeze';
import { readerOf } from '../conversion/object-reader';
import type { Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';

/** What an instance holds. A method that was written as a field is left to the constructor. */
export function stateOf(instance: Dictionary, type: Class): string[] {
  const fields = shapeOf(type).fields.filter(({ name, computed }) => !computed && instance[name] !== undefined);
  const own = Object.keys(instance).filter((key) => typeof instance[key] !== 'function');
  return [...new Set([...own, ...fields.map(({ name }) => name)])];
}

/** An instance that holds nothing yet, not even what its initialisers gave it. */
export function blank(type: Class): Dictionary {
  let instance: Dictionary;
  try {
    instance = new (type as new () => Dictionary)();
  } catch {
    return Object.create(type.prototype); // Its constructor needs arguments.
  }
  for (const key of Object.keys(instance)) if (typeof instance[key] !== 'function') delete instance[key];
  return instance;
}

/** Leaves a filled instance as converting would have: its secrets masked, and frozen where it was. */
export function seal(instance: Dictionary, type: Class, wasFrozen: boolean): void {
  for (const { name, options, place } of shapeOf(type).fields) if (options.freeze) frozen(instance[name], true, place);
  readerOf(type).mask?.(instance);
  if (wasFrozen) Object.freeze(instance);
}
