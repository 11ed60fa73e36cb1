/** Its constructor returns the given object, so a subclass adds its private fields to that. */
class Itself {
  constructor(object: object) {
    return object;
  }
}

class Claimed extends Itself {
  // eslint-disable-next-line no-unused-private-class-members -- Adding it a second time throws, which is the check.
  readonly #claimed = true;
}

/** Marks an object, invisibly, and says whether it was unmarked. A WeakSet costs several times more. */
export function claim(object: object): boolean {
  try {
    return Boolean(new Claimed(object));
  } catch {
    return false;
  }
}

export interface Hidden<T> {
  get(object: object): T | undefined;
  /** Only once for each object. */
  set(object: object, value: T): void;
}

/** Keeps a value on another object, as a WeakMap would. */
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
