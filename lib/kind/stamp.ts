// What a WeakSet or a WeakMap would keep, for objects that last for one call: it goes in a private field of the object.
// A WeakSet makes the least call take half as long again. WeakMaps double the time of a call with invalid input, since
// V8 keeps their values, and so the whole call, until a full collection.

/** Its constructor returns the given object, so a subclass adds its private fields to that. */
class Itself {
  constructor(object: object) {
    return object;
  }
}

/** Every call is claimed, and through `stamps` the least call would take about a sixth longer. */
class Claimed extends Itself {
  readonly #claimed = true;

  static has(object: object): boolean {
    return #claimed in object && object.#claimed;
  }
}

/** Marks an object, invisibly, and says whether it was unmarked. */
export function claim(object: object): boolean {
  return !Claimed.has(object) && Boolean(new Claimed(object));
}

export interface Stamps<T> {
  get(object: object): T | undefined;
  set(object: object, value: T): void;
}

export function stamps<T>(): Stamps<T> {
  return class Stamped extends Itself {
    #value: T | undefined;

    static get(object: object): T | undefined {
      return #value in object ? object.#value : undefined;
    }

    static set(object: object, value: T): void {
      (#value in object ? object : new Stamped(object)).#value = value;
    }
  };
}
