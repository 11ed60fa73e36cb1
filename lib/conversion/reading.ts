import { isObject, type Dictionary } from '../kind/guards';
import type { Warning } from '../outcome/warning';
import { faultOf, Findings } from '../validation/findings';
import { isMisfit } from '../validation/misfit';
import { countAhead } from './count-ahead';
import type { Limits } from './limits';
import type { Secrets } from '../secrets/secrets';
import type { Shape } from '../attributes/shape';
import { childrenOf, isLiteral, itemAt } from './source';

const LARGE = 10_000;

/** Stands for a value that could not be converted. Its fault is among the findings. */
export const BAD = Symbol('bad');

/** Unwinds a reading whose input is past a limit. It is no Error, since nobody needs its stack. */
class PastLimit {
  constructor(readonly complaint: string) {}
}

export interface Strictness {
  /** Whether the rules run. Types are enforced either way. */
  readonly validate: boolean;
  readonly rejectUnknown: boolean;
}

export interface Derived {
  readonly name: string;
  readonly source: Dictionary;
  readonly derive: (source: Dictionary) => unknown;
}

/** The state of one pass over one input. */
export class Reading extends Findings {
  /** Whether the values at hand are the caller's own. Only those go by wire names and through `@Transform`. */
  raw = true;
  /** Whether the values at hand lie inside a secret attribute. */
  inSecret = false;
  /** Whether the input as a whole is refused, so that no part of it can be trusted. */
  refused = false;
  /** The caller's whole input and its class, where there is such a thing, to count it ahead once it proves large. */
  shape: Shape | undefined;
  input: unknown;
  /** Whether the values at hand were made by a `@Transform`, so that an instance among them is still the caller's data. */
  transformed = false;
  /** Where the findings of the object at hand begin. */
  start = 0;
  /** The outermost fields whose values were worked out from the input around them. */
  derived: Derived[] | undefined = undefined;
  /** What each instance came out as, so that a shared one is read once. */
  instances: Map<object, unknown> | undefined = undefined;
  warnings: Warning[] | undefined = undefined;
  private nextCheck: number;
  private depth = 0;
  private values = 0;

  constructor(
    private readonly limits: Limits,
    readonly strictness: Strictness,
    /** The use case, when its own fields are being filled. */
    readonly host?: object,
    secrets?: Secrets,
  ) {
    super(limits.errors, secrets);
    this.nextCheck = Math.min(limits.values, LARGE);
  }

  get isNested(): boolean {
    return this.depth > 0;
  }

  get isOutermost(): boolean {
    return this.depth === 1;
  }

  /** The user's code has thrown at a value. If the value is the likely cause, that is a `type` error; else the throw waits. */
  threw(error: unknown, place: string, what = 'its @Transform'): typeof BAD {
    if (!isMisfit(error)) return (this.hold(error, { excusable: false }), BAD);
    const message = `${place}: ${what} threw a ${error.name}, so the caller got a type error. If it is meant for values of one type, check for that type and give the others back as they are; else mend its bug.`;
    (this.warnings ??= []).push({ code: 'transformThrew', message });
    return this.fail('type', 'is not in the form that is expected');
  }

  fail(code: string, complaint: string): typeof BAD {
    this.add(faultOf(code, complaint));
    return BAD;
  }

  refuseAll(code: string, complaint: string): void {
    this.list.length = this.faults = 0;
    this.refused = true;
    this.fail(code, complaint);
  }

  /** Another pass, under the same limits. */
  fresh(): Reading {
    return new Reading(this.limits, this.strictness);
  }

  isPastLimit(thrown: unknown): thrown is PastLimit {
    return thrown instanceof PastLimit;
  }

  /** Turns a passed limit into the input's one error; anything else is the user's own throw. */
  recover(thrown: unknown): void {
    if (!this.isPastLimit(thrown)) throw thrown;
    this.refuseAll('limit', thrown.complaint);
  }

  count(values: number): void {
    if ((this.values += values) > this.nextCheck) this.checkSize();
  }

  private checkSize(): void {
    const { shape, input, limits } = this;
    const foreseen = shape && this.values <= limits.values ? countAhead(shape, input, limits.values, limits.depth) : 0;
    if (Math.max(this.values, foreseen) > limits.values) throw new PastLimit(`holds more than ${limits.values} values`);
    this.nextCheck = limits.values;
  }

  enter(): void {
    if (++this.depth > this.limits.depth) throw new PastLimit(`is nested more than ${this.limits.depth} deep`);
  }

  leave(): void {
    this.depth--;
  }

  /** Holds data that is passed on as it is to the limits too. With `seen`, it may refer to itself. */
  measure(value: unknown, seen?: Set<unknown>): void {
    if (!seen && isLiteral(value)) return this.measureLiteral(value);
    const children = seen?.has(value) ? undefined : childrenOf(value);
    if (children === undefined) return;
    seen?.add(value);
    this.count(children.length);
    this.enter();
    for (let index = 0; index < children.length; index++) {
      const child = itemAt(children, index);
      if (isObject(child)) this.measure(child, seen);
    }
    this.leave();
  }

  /** The same for parsed JSON, in a third of the time. */
  private measureLiteral(object: Dictionary): void {
    let keys = 0;
    this.enter();
    try {
      for (const key in object) {
        keys++;
        const child = object[key];
        if (isObject(child)) this.measure(child);
      }
    } catch (thrown) {
      if (thrown instanceof PastLimit) throw thrown; // What cannot be read has no size.
    }
    this.leave();
    this.count(keys);
  }
}
