export interface UnitOfWork {
  getIdentityMap(): Iterable<object> & { store(entity: object): void; clear(): void };
  getPersistStack(): Set<object>;
  getRemoveStack(): Set<object>;
  getOrphanRemoveStack(): Set<object>;
}

/**
 * Gives a function that puts a unit of work and its entities back as they are now. After a rollback MikroORM keeps what
 * was changed in memory, and would write it with the next flush; `em.clear()` would lose the outer work's changes too.
 */
export function rememberEntities(unit: UnitOfWork): () => void {
  const identityMap = unit.getIdentityMap();
  const entities = [...identityMap];
  const pending = [unit.getPersistStack(), unit.getRemoveStack(), unit.getOrphanRemoveStack()];

  const restores: (() => void)[] = [];
  const found = new Set<object>([...entities, ...pending]);
  for (const object of found) {
    const { values, restore } = snapshotOf(object);
    restores.push(restore);
    for (const value of values) if (isState(value)) found.add(value);
  }

  return () => {
    for (const restore of restores) restore();
    identityMap.clear();
    for (const entity of entities) identityMap.store(entity);
  };
}

/** Data, and MikroORM's records of it; not the manager, metadata or hydrator that those point to. */
function isState(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const isData =
    prototype === Object.prototype || Array.isArray(value) || value instanceof Set || value instanceof Date;
  // An entity or an embeddable; an entity's helper; a collection.
  return isData || '__helper' in value || '__loadedProperties' in value || 'snapshot' in value;
}

function snapshotOf(object: object): { readonly values: readonly unknown[]; restore(): void } {
  if (object instanceof Date) {
    const time = object.getTime();
    return { values: [], restore: () => object.setTime(time) };
  }
  if (object instanceof Set) {
    const values = [...object];
    return { values, restore: () => (object.clear(), values.forEach((value) => object.add(value))) };
  }
  const properties = Object.getOwnPropertyDescriptors(object);
  return {
    values: Object.entries(properties).map(([key, { value }]) => key !== '_property' && value), // A collection's metadata.
    restore() {
      for (const key of Object.getOwnPropertyNames(object))
        if (!Object.hasOwn(properties, key)) Reflect.deleteProperty(object, key);
      for (const [key, property] of Object.entries(properties)) Reflect.defineProperty(object, key, property);
    },
  };
}
