import { badNames } from '../../conversion/bad-names';
import type { Reading } from '../../conversion/reading';
import type { Dictionary } from '../../kind/guards';
import { stamps } from '../../kind/stamp';
import type { Guard, Run } from '../run';
import { excuseMethods, Interruption } from './interruption';

const trips = stamps<() => undefined>();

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
  if (reading?.faults && definition.preConditions.length > 0) run.guard = new InputGuard(run, reading);
}

/**
 * Lets the pre-conditions run before the input's faults are reported, and yet never see a bad value:
 * reading one interrupts them. `tripped` stays set even if they catch the interruption. A later read gives `undefined`.
 */
class InputGuard implements Guard {
  readonly input: unknown;
  tripped = false;
  private lifted = false;
  private onUncaught: ((interruption: Interruption) => void) | undefined;
  /** The object whose attributes were trapped, and the values that it had for them. */
  private trapped: { readonly object: Dictionary; readonly values: Map<string, unknown> } | undefined;

  constructor(
    private readonly run: Run,
    private readonly reading: Reading,
  ) {
    const { definition, instance } = run;
    const { input, preConditions } = definition;
    const { refused } = reading;
    const bad = 'reader' in input ? badNames(input.reader.shape, reading) : [];

    // Only a method can read `this`.
    if (preConditions.some(({ collaborator }) => !collaborator)) {
      excuseMethods(instance);
      if (input.form === 'attributes') this.trap(instance, bad);
      else if (refused) this.trap(instance, ['input']);
    }

    const { trip } = this;
    const given = run.input as Dictionary;
    this.input = given;
    if (refused) {
      const has = (): boolean => trip() ?? false;
      this.input = new Proxy({}, { get: trip, has, ownKeys: () => trip() ?? [], getOwnPropertyDescriptor: trip });
    } else if (input.form === 'class')
      this.trap(given, bad); // Its own getters would go round a proxy.
    else {
      const isBad = (key: string | symbol): boolean => bad.includes(key as string);
      for (const name of bad) given[name] = undefined;
      this.input = new Proxy(given, {
        get: (target, key) => (isBad(key) ? trip() : Reflect.get(target, key)),
        has: (target, key) => (isBad(key) ? (trip() ?? false) : key in target),
      });
    }
  }

  awaited(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.onUncaught = reject;
      answer.then(resolve, reject);
    });
  }

  lift(): Dictionary | undefined {
    this.lifted = true;
    if (this.trapped === undefined) return undefined;
    const { object, values } = this.trapped;
    const standIn: Dictionary = Object.create(Object.getPrototypeOf(object));
    for (const key of Object.keys(object)) {
      const value = values.has(key) ? values.get(key) : object[key];
      if (value !== undefined) standIn[key] = value;
    }
    for (const finding of this.reading.list)
      if (finding.postponed?.owner === object) finding.postponed = { ...finding.postponed, owner: standIn };
    return standIn;
  }

  private readonly trip = (): undefined => {
    const { definition, member, ledger } = this.run;
    if (this.lifted || ledger.state !== 'admitting') return undefined;
    this.tripped = true;
    throw new Interruption(
      `${definition.name}.${member} read an attribute that is not valid. The call ends as validationFailed.`,
      (interruption) => this.onUncaught?.(interruption),
    );
  };

  private trap(object: Dictionary, names: readonly string[]): void {
    trips.set(object, this.trip);
    const own = (name: string): unknown => (Object.hasOwn(object, name) ? object[name] : undefined);
    if (!this.reading.refused || this.run.definition.input.form === 'attributes')
      this.trapped = { object, values: new Map(names.map((name) => [name, own(name)])) };
    for (const name of names) Object.defineProperty(object, name, TRAP);
  }
}
