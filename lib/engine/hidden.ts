class Itself {
  constructor(object: object) {
    return object;
  }
}

export interface Hidden<T> {
  get(object: object): T | undefined;
  /** Only once for each object. */
  set(object: object, value: T): void;
}

/** Keeps a value on another object, in a private field: as invisible as a WeakMap, and several times cheaper. */
export function hidden<T>(): Hidden<T> {
  return class Holder extends Itself {
    #value: T | undefined;

    static get(object: object): T | undefined {
      return #value in object ? object.#value : undefined;
    }

    static set(object: object, value: T): void {
      new Holder(object).#value = value;
    }
  };
}
