import { shapeOf } from '../attributes/shape';
import type { ValueType } from '../attributes/value-type';
import { definitionsWithin } from '../definition/definition';
import { definitionOf } from '../definition/read';
import type { Class } from '../kind/types';
import type { InstanceRecipe } from './packed';

/**
 * The classes whose instances can travel with a use case: those that it, or one inside it, takes as input.
 * Stored data can have no other class built. A class is found by the attribute that names it, which a minifier leaves alone.
 */
export class Classes {
  private readonly places = new Map<unknown, string>();
  private readonly byPlace = new Map<string, Class>();

  constructor(useCase: Class) {
    const holders = new Map<Class, string>();
    const add = (type: Class, place: string): void => {
      // A class with no field, such as a decimal that `@Type` names, may keep its state where no copy can reach.
      if (shapeOf(type).fields.length === 0) return;
      // Use cases may share a name.
      while ((this.byPlace.get(place) ?? type) !== type) place += "'";
      this.byPlace.set(place, type);
      if (!this.places.has(type)) this.places.set(type, place);
      if (!holders.has(type)) holders.set(type, place);
    };
    for (const { type, name, input } of definitionsWithin(definitionOf(useCase))) {
      if (input.form === 'attributes') holders.set(type, name);
      else if ('reader' in input) add(input.reader.shape.type, name);
    }
    for (const [holder, place] of holders) {
      for (const { name, type } of shapeOf(holder).fields)
        for (const [named, tag] of classesIn(type)) add(named, `${place}.${name}${tag}`);
    }
  }

  placeOf(type: unknown): string | undefined {
    return this.places.get(type);
  }

  /** The name helps out once a deploy has renamed the attribute. */
  find({ class: name, place }: InstanceRecipe): Class | undefined {
    const atPlace = this.byPlace.get(place);
    if (atPlace) return atPlace;
    const [only, another] = [...new Set(this.byPlace.values())].filter((type) => type.name === name);
    return another ? undefined : only;
  }
}

/** Each with the discriminator's value that picks it, if there is one. */
function classesIn(type: ValueType): (readonly [Class, tag: string])[] {
  if (type.form === 'list') return classesIn(type.item);
  if (type.form !== 'nested') return [];
  const subTypes = type.choice?.options?.discriminator?.subTypes ?? [];
  return [[type.type, ''], ...subTypes.map(({ value, name }) => [value, `(${name})`] as const)];
}

const known = new WeakMap<Class, Classes>();

export function classesOf(useCase: Class): Classes {
  let classes = known.get(useCase);
  if (classes === undefined) known.set(useCase, (classes = new Classes(useCase)));
  return classes;
}
