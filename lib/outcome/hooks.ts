import type { Class } from '../kind/types';
import type { Ending, Status } from './ending';
import { exceptionOf, matches, type Ended, type Handler, type Keys, type Matched } from './match';

/** The outcome that a hook is called on, or that a pending outcome will give. */
type Of<Self> = Extract<Awaited<Self>, Ending>;
type With<Self, S> = Matched<Of<Self>, S>;
type Listener<O extends Ending> = (value: O['value'], outcome: O) => unknown;

/** Side effects on an outcome. Hooks chain, and every one that matches fires. */
export interface Hooks {
  /** Fires on a success, or only on one of this type. */
  onSuccess<Self>(this: Self, listen: Listener<With<Self, 'success'>>): Self;
  onSuccess<Self, T extends With<Self, 'success'>['type']>(
    this: Self,
    type: T | readonly T[],
    listen: Listener<Matched<With<Self, 'success'>, T>>,
  ): Self;
  /** Fires on a failure, or only on one of this type. It passes an exception by. */
  onFailure<Self>(this: Self, listen: Listener<With<Self, 'failure'>>): Self;
  onFailure<Self, T extends With<Self, 'failure'>['type']>(
    this: Self,
    type: T | readonly T[],
    listen: Listener<Matched<With<Self, 'failure'>, T>>,
  ): Self;
  /** Fires on a failed pre-condition, or only on the one of this name. It passes an exception by. */
  onPreConditionFailed<Self>(this: Self, listen: Listener<With<Self, 'preConditionFailed'>>): Self;
  onPreConditionFailed<Self, T extends With<Self, 'preConditionFailed'>['type']>(
    this: Self,
    name: T | readonly T[],
    listen: Listener<Matched<With<Self, 'preConditionFailed'>, T>>,
  ): Self;
  /** Fires on an exception, or only on one of this class. */
  onException<Self>(this: Self, listen: (exception: unknown, outcome: With<Self, 'exception'>) => unknown): Self;
  onException<Self, X>(
    this: Self,
    type: Class<X>,
    listen: (exception: X, outcome: With<Self, 'exception'>) => unknown,
  ): Self;
  /** Fires when no earlier hook of this chain has. */
  onUnknown<Self>(this: Self, listen: (outcome: Of<Self>) => unknown): Self;
}

/** Calls its listener if the outcome matches, and then gives what the listener returned. */
export type Hook = (outcome: Ended, anyFired: boolean) => { readonly returned: unknown } | undefined;

function split<Filter>(args: readonly unknown[]): [Filter | undefined, Handler] {
  return (args.length > 1 ? args : [undefined, args[0]]) as [Filter | undefined, Handler];
}

function onStatus(status: Status): (args: readonly unknown[]) => Hook {
  return (args) => (outcome) => {
    const [type = status, listen] = split<Keys>(args);
    const fires = outcome.status === status && outcome.type !== 'exception' && matches(outcome, type);
    return fires ? { returned: listen(outcome.value, outcome) } : undefined;
  };
}

const hooks: Record<keyof Hooks, (args: readonly unknown[]) => Hook> = {
  onSuccess: onStatus('success'),
  onFailure: onStatus('failure'),
  onPreConditionFailed: onStatus('preConditionFailed'),
  onException: (args) => (outcome) => {
    const [type, listen] = split<Class>(args);
    const fires = outcome.type === 'exception' && (type === undefined || exceptionOf(outcome) instanceof type);
    return fires ? { returned: listen(exceptionOf(outcome), outcome) } : undefined;
  },
  onUnknown:
    ([listen]) =>
    (outcome, anyFired) =>
      anyFired ? undefined : { returned: (listen as (outcome: Ended) => unknown)(outcome) },
};

/** Gives a class the five hook methods; `chain` says how that class runs a hook. */
export function addHooks<T>(type: Class<T>, chain: (self: T, hook: Hook) => T): void {
  for (const [name, hookFor] of Object.entries(hooks)) {
    const value = function (this: T, ...args: unknown[]): T {
      return chain(this, hookFor(args));
    };
    Object.defineProperty(type.prototype, name, { value, writable: true, configurable: true });
  }
}
