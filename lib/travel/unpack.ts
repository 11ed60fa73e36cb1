import { isMap, isObject, isSet, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { putTogether } from './binary';
import { classesOf } from './classes';
import { blank, seal } from './instances';
import { CannotTravel, type InstanceRecipe, type Packed, type Recipe } from './packed';
import { fromRecords } from './records';

/** The value that was packed for this use case. Throws `CannotTravel` if it holds a class that the use case lacks. */
export function unpack(packed: Packed, useCase: Class): unknown {
  if ('clone' in packed) return fromRecords(packed.clone);
  if (!('rebuild' in packed)) return packed.json;

  const [value, recipes] = fromRecords(packed.rebuild) as [unknown, Map<object, Recipe>];
  const rebuilt = new Map<object, object>();
  // Sealing waits for the end, since in a cycle an object is met before it is filled.
  const seals: (() => void)[] = [];

  function rebuild(plain: unknown): unknown {
    if (!isObject(plain)) return plain;
    const known = rebuilt.get(plain);
    if (known) return known;
    const recipe = recipes.get(plain);
    const target = recipe ? start(recipe) : plain;
    rebuilt.set(plain, target);
    fill(target, plain, rebuild);
    return target;
  }

  function start(recipe: Recipe): object {
    if ('binary' in recipe) return putTogether(recipe, (packed as { bytes: string[] }).bytes[recipe.index] as string);
    const type = classFor(recipe, useCase);
    const instance = blank(type);
    seals.push(() => seal(instance, type, recipe.frozen));
    return instance;
  }

  const whole = rebuild(value);
  for (const each of seals) each();
  return whole;
}

function classFor(recipe: InstanceRecipe, useCase: Class): Class {
  const type = classesOf(useCase).find(recipe);
  if (type) return type;
  throw new CannotTravel(
    `holds an instance of ${recipe.class}, the type of ${recipe.place}, which is no attribute here.`,
  );
}

/** Gives the target what the plain object holds, rebuilt. The two may be one. */
function fill(target: object, plain: object, rebuild: (plain: unknown) => unknown): void {
  if (isSet(plain)) {
    const items = [...plain];
    plain.clear();
    for (const item of items) plain.add(rebuild(item));
  } else if (isMap(plain)) {
    const entries = [...plain];
    plain.clear();
    for (const [key, item] of entries) plain.set(rebuild(key), rebuild(item));
  } else {
    for (const [key, item] of Object.entries(plain)) {
      const value = rebuild(item);
      if (key !== '__proto__') (target as Dictionary)[key] = value;
      else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
}
