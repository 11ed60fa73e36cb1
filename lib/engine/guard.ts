import type { Reading } from '../attributes/reading';
import type { Dictionary } from '../kind/guards';
import type { Run } from './run';

/**
 * Lets the pre-conditions run before the input's faults are reported, and yet never see a bad value:
 * reading one interrupts them. `tripped` stays set even if they catch the interruption.
 */
export class Guard {
  tripped = false;
  private readonly restorers: (() => void)[] = [];

  constructor(
    private readonly run: Run,
    readonly reading: Reading,
  ) {
    const { definition, instance } = run;
    const { input } = definition;
    const all = 'reader' in input ? input.reader.shape.fields.map(({ name }) => name) : [];
    const faulty = new Set(reading.list.flatMap(({ fault, property }) => (fault ? [property] : [])));
    const bad = reading.refused ? all : all.filter((name) => faulty.has(name));

    if (input.form === 'attributes') this.trap(instance, bad);
    else if (reading.refused && !definition.isFlow) this.trap(instance, ['input']);

    if (reading.refused)
      run.input = new Proxy(
        {},
        { get: this.trip, has: this.trip, ownKeys: this.trip, getOwnPropertyDescriptor: this.trip },
      );
    else this.trap(run.input as Dictionary, bad);
    run.guarded = true;
  }

  /** Custom rules, which run next, may look at any attribute. */
  lift(): void {
    for (const restore of this.restorers) restore();
    this.run.guarded = false;
  }

  private readonly trip = (): never => {
    this.tripped = true;
    throw new Error(
      `${this.run.definition.name}.${this.run.member} read an attribute that is not valid. The call ends as validationFailed.`,
    );
  };

  private trap(object: Dictionary, names: readonly string[]): void {
    for (const name of names) {
      const original = Object.getOwnPropertyDescriptor(object, name);
      Object.defineProperty(object, name, {
        get: this.trip,
        set: () => undefined,
        enumerable: true,
        configurable: true,
      });
      this.restorers.push(() =>
        original ? Reflect.defineProperty(object, name, original) : Reflect.deleteProperty(object, name),
      );
    }
  }
}
