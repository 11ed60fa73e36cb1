/** Real values seldom pass these, so until then nothing is looked for. */
const DEEP = 50;
const LARGE = 50_000;
/** How many times its own size a value may grow to, when its shared objects are written out. */
const GROWTH = 1000;

/** Stops the walk of a value whose JSON would be endless, or as good as endless. */
export class WalkLimit {
  private readonly ancestors: object[] = [];
  private visits = 0;
  private size = 0;
  private seen: Set<object> | undefined;

  enter(object: object): void {
    if (this.ancestors.length > DEEP && this.ancestors.includes(object))
      throw new TypeError('The value contains itself, so it has no JSON. Put @Exclude() on the field that leads back.');
    this.ancestors.push(object);
    if (++this.visits > LARGE) this.weigh(object);
  }

  leave(): void {
    this.ancestors.pop();
  }

  private weigh(object: object): void {
    for (const each of this.seen ? [object] : this.ancestors) {
      if ((this.seen ??= new Set()).has(each)) continue;
      this.seen.add(each);
      this.size += 1 + (each instanceof Map || each instanceof Set ? each.size : Object.keys(each).length);
    }
    if (this.visits <= LARGE + GROWTH * this.size) return;
    throw new RangeError(
      `The value shares its objects so often that its JSON would be over ${GROWTH} times its size. Send ids in place of the shared objects.`,
    );
  }
}
