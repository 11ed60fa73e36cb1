// A use case's instance must serve one call only. A WeakSet of the used ones would be plainer, but it makes the least
// call take half as long again, so the instance itself is given a private field.

/** Its constructor returns the given object, so a subclass adds its private fields to that. */
class Itself {
  constructor(object: object) {
    return object;
  }
}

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
