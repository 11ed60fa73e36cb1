import { isError } from '../kind/guards';
import { printable } from '../kind/printable';
import type { Class } from '../kind/types';
import { conceal } from '../secrets/conceal';
import { exempt, isMarked } from '../secrets/marks';
import { INSPECT } from '../secrets/masking';
import { Secrets } from '../secrets/secrets';
import { secretsBehind } from '../secrets/thrown';
import { DefinitionError } from './definition-error';
import type { Ending, Flavour, Status } from './ending';
import { addHooks } from './hooks';
import { toJsonValue, type Hider } from './json';
import { exceptionOf, Matcher, type Ended, type Handler, type Keys } from './match';
import type { OutcomeMembers, Transition } from './types';
import type { Warning } from './warning';

/** How a call ended: a union of the endings `E`, told apart by `status` and `type`. It never changes. */
export type Outcome<E extends Ending = Ending, Context = unknown> = E & OutcomeMembers<Context>;

/** An ending, and where it came about. */
export interface Result extends Ended {
  readonly useCase: Class;
  readonly member: string;
  readonly says: Flavour;
  /** Set once the value has been read through an output, with what the step itself gave. */
  readonly shaped?: { readonly output: object; readonly from: unknown };
}

/** What an outcome asks of the call that it came from, and only when it is needed. */
export interface Origin {
  readonly secrets: Secrets;
  transitions(): readonly Transition[];
  warn(warning: Warning): void;
  andThen(result: Result, useCase: Class, values: object | undefined): Promise<unknown>;
}

const ONE_SHORT_LINE = { depth: 2, compact: true, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 80 };

type Inspect = (value: unknown, options: object) => string;

/** An outcome at run time; users see it through the type `Outcome`. */
export class OutcomeImpl implements Ended {
  declare readonly status: Status;
  declare readonly type: string;
  declare readonly value: unknown;
  readonly #result: Result;
  readonly #origin: Origin;
  readonly #hookFired: boolean;

  constructor(result: Result, origin: Origin, hookFired = false) {
    this.status = result.status;
    this.type = result.type;
    this.value = result.value;
    this.#result = result;
    this.#origin = origin;
    this.#hookFired = hookFired;
    Object.freeze(this);
  }

  static {
    exempt(this.prototype, ['status', 'type', 'value']);
    // An outcome never changes, so a chain remembers that a hook fired by going on with a twin.
    addHooks(this, (outcome, hook) =>
      hook(outcome, outcome.#hookFired) ? new OutcomeImpl(outcome.#result, outcome.#origin, true) : outcome,
    );
  }

  static open(outcome: OutcomeImpl): { result: Result; origin: Origin } {
    return { result: outcome.#result, origin: outcome.#origin };
  }

  get useCase(): Class {
    return this.#result.useCase;
  }

  get member(): string {
    return this.#result.member;
  }

  get transitions(): readonly Transition[] {
    return this.#origin.transitions();
  }

  get secretNames(): readonly string[] {
    return [...this.#origin.secrets.names];
  }

  isSuccess(): boolean {
    return this.status === 'success';
  }

  isFailure(): boolean {
    return this.status === 'failure';
  }

  isPreConditionFailed(): boolean {
    return this.status === 'preConditionFailed';
  }

  unwrap(): unknown {
    if (this.isSuccess()) return this.value;
    throw new OutcomeError(this as unknown as Outcome);
  }

  when(key: Keys, handle: Handler): Matcher {
    return new Matcher(this).when(key, handle);
  }

  andThen(useCase: Class, values?: object): Promise<unknown> {
    return this.#origin.andThen(this.#result, useCase, values);
  }

  toJSON(): Ended {
    const { status, type, value } = this;
    const json = toJsonValue(value, this.#origin.secrets, hiderOf(this), type === 'exception');
    return exempt({ status, type, value: json });
  }

  [INSPECT](_depth: number, options: { depth?: number | null }, inspect: Inspect): string {
    const value = this.type === 'exception' ? this.toJSON().value : conceal(this.value, this.#origin.secrets, 'mask');
    const shown =
      options.depth === null
        ? inspect(value, options)
        : withoutStacks(inspect(value, { ...options, ...ONE_SHORT_LINE }));
    return `Outcome(${this.status} '${this.type}' at ${this.useCase.name}.${this.member}) ${shown}`;
  }
}

/** Says which keys are left out when the outcome's value is written, and warns of one that goes for its name alone. */
export function hiderOf(outcome: object): Hider {
  const { result, origin } = OutcomeImpl.open(outcome as OutcomeImpl);
  const { secrets } = origin;
  const { status, type, useCase, member } = result;
  return (holder, key, value) => {
    if (!secrets.covers(holder, key) || (value === true && key === type && holder === result.value)) return false;
    if (
      status === 'success' &&
      value !== undefined &&
      value !== null &&
      !isMarked(holder, key) &&
      !secrets.areIn(value)
    )
      origin.warn({
        code: 'hiddenKey',
        message: `${useCase.name}.${member}: the key "${key}" is left out of the result because a secret has that name, but it does not hold that secret. Declare the result with @Output.`,
      });
    return true;
  };
}

function withoutStacks(shown: string): string {
  return shown.replace(/\n\s+at .*?(?=,?$| [{}\]])/gm, '').replace(/\s*\n\s*/g, ' ');
}

/** Thrown by `unwrap()` when the call did not succeed. For an exception, `cause` is that exception. */
export class OutcomeError extends Error {
  override readonly name = 'OutcomeError';

  constructor(
    /** How the call ended. */
    readonly outcome: Outcome,
  ) {
    const { useCase, member, status, type } = outcome;
    super(
      `${useCase.name}.${member} ended with the ${status} '${type}'${detailOf(outcome)}`,
      type === 'exception' ? { cause: exceptionOf(outcome) } : {},
    );
  }
}

function detailOf(outcome: Outcome): string {
  const { errors, exception } = Object(
    outcome.type === 'validationFailed' || outcome.type === 'exception' ? outcome.toJSON().value : {},
  );
  if (Array.isArray(errors)) return `: ${printable(errors.map(({ message }) => message).join('; '))}`;
  return exception && isError(exceptionOf(outcome)) ? `: ${exception.message}` : '.';
}

/** For code that handles outcomes in general, such as an adapter for a framework or a queue. */
export const Outcome = Object.freeze({
  /** Whether the value is an outcome. */
  is(value: unknown): value is Outcome {
    return value instanceof OutcomeImpl;
  },

  /**
   * Masks a call's secrets in a text that is about to be stored or logged.
   * `source` is the call's outcome, or the error that it threw.
   *
   * @example
   * log.error(Outcome.scrub(error, error.message));
   */
  scrub(source: unknown, text: string): string {
    return (source instanceof OutcomeImpl ? OutcomeImpl.open(source).origin.secrets : secretsBehind(source)).scrub(
      text,
    );
  },

  /**
   * Rebuilds an outcome that was stored or sent. It has no transitions, and no engine for `andThen` to run on.
   *
   * @example
   * Outcome.from({ status, type, value, useCase: SendInvoice, member: 'send' });
   */
  from(
    parts: Pick<Outcome, 'status' | 'type' | 'value' | 'useCase' | 'member'> & {
      readonly secretNames?: readonly string[];
    },
  ): Outcome {
    const { status, type, value, useCase, member, secretNames = [] } = parts;
    const says = status === 'success' && type === 'ok' && value === undefined ? 'nothing' : 'plain';
    const origin: Origin = {
      secrets: new Secrets().learn(new Set(secretNames)),
      warn: () => undefined,
      transitions: () => [],
      andThen: () => {
        throw new DefinitionError(
          `${useCase.name}: this outcome was rebuilt, so it has no engine. Call execute() in place of andThen().`,
        );
      },
    };
    return new OutcomeImpl({ status, type, value, useCase, member, says }, origin) as unknown as Outcome;
  },
});
