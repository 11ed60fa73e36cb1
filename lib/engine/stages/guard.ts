import type { Reading } from '../../conversion/reading';
import type { Dictionary } from '../../kind/guards';
import type { Run } from '../run';

const trips = new WeakMap<object, () => never>();

/** Shared, since V8 would keep a getter of the call's own, and with it the call, until a full collection. */
const TRAP: PropertyDescriptor = {
  get(this: object) {
    return trips.get(this)?.();
  },
  set: () => undefined,
  enumerable: true,
  configurable: true,
};

export function guard(run: Run): void {
  const { reading, definition } = run;
  if (reading?.faults && definition.preConditions.length > 0) run.guard = new Guard(run, reading);
}

/**
 * Lets the pre-conditions run before the input's faults are reported, and yet never see a bad value:
 * reading one interrupts them. `tripped` stays set even if they catch the interruption.
 */
class Guard {
  /** The input, as the pre-conditions are handed it. */
  readonly input: unknown;
  tripped = false;
  private readonly trapped: [object: Dictionary, name: string, value: unknown][] = [];

  constructor(
    private readonly run: Run,
    reading: Reading,
  ) {
    const { definition, instance } = run;
    const { input, preConditions } = definition;
    const { refused, list } = reading;
    const fields = 'reader' in input ? input.reader.shape.fields : [];
    const bad = fields
      .filter(({ name }) => refused || list.some(({ fault, property }) => fault && property === name))
      .map(({ name }) => name);

    // Only a method can read `this`.
    if (preConditions.some(({ collaborator }) => !collaborator)) {
      if (input.form === 'attributes') this.trap(instance, bad);
      else if (refused) this.trap(instance, ['input']);
    }

    const { trip } = this;
    const given = run.input as Dictionary;
    this.input = given;
    if (refused) this.input = new Proxy({}, { get: trip, has: trip, ownKeys: trip, getOwnPropertyDescriptor: trip });
    else if (input.form === 'class')
      this.trap(given, bad); // Its own getters would go round a proxy.
    else {
      const watch = (key: string | symbol): unknown => bad.includes(key as string) && trip();
      for (const name of bad) given[name] = undefined;
      this.input = new Proxy(given, {
        get: (target, key) => watch(key) || Reflect.get(target, key),
        has: (target, key) => Boolean(watch(key)) || key in target,
      });
    }
  }

  /** Custom rules, which run after the pre-conditions, may look at any attribute. */
  lift(): void {
    for (const [object, name, value] of this.trapped) {
      Object.defineProperty(object, name, { value, writable: true, enumerable: value !== undefined });
    }
  }

  private readonly trip = (): never => {
    this.tripped = true;
    const { definition, member } = this.run;
    throw new Error(
      `${definition.name}.${member} read an attribute that is not valid. The call ends as validationFailed.`,
    );
  };

  private trap(object: Dictionary, names: readonly string[]): void {
    trips.set(object, this.trip);
    for (const name of names) {
      this.trapped.push([object, name, Object.hasOwn(object, name) ? object[name] : undefined]);
      Object.defineProperty(object, name, TRAP);
    }
  }
}
