import { limitsFrom, type Limits } from '../conversion/limits';
import type { Call } from '../definition/call';
import { sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import type { Outcome } from '../outcome/outcome';
import { adapterOf, type Adapter } from './adapter';
import type { AfterCommitError } from './errors';

/** Anything that builds a class with its dependencies. It must build a new use case each time. */
export interface Container {
  /** An instance of the class. */
  resolve(type: new (...args: never[]) => unknown): unknown;
}

/** What a middleware is wrapped around. */
export interface MiddlewareEvent {
  /** A step that is a use case is two events: the step, and the use case inside it. */
  readonly kind: 'useCase' | 'preCondition' | 'step' | 'undo';
  /** The class of the use case, or the flow. */
  readonly useCase: Class;
  /** The use case's `name`. */
  readonly name: string;
  /** The pre-condition or step; for an undo, the step that is undone. A whole use case has none. */
  readonly member: string | undefined;
  /** The caller's context. */
  readonly context: unknown;
  /** For a step or use case with `retry`: which attempt this is, from 1. Each is an event of its own. */
  readonly attempt?: number;
}

/**
 * Wraps each use case, pre-condition, step and undo. `next` gives the outcome of what it wraps: as a promise,
 * except under `executeSync`. Return that, or nothing; an ending of your own takes its place.
 *
 * @example
 * const log: Middleware = async ({ name, member }, next) => console.log(name, member, await next());
 */
export type Middleware = (event: MiddlewareEvent, next: () => Outcome | Promise<Outcome>) => unknown;

/** The options of an `Engine`. */
export interface EngineOptions {
  /** Builds use cases and all that they name. The default is tsyringe's root container. */
  readonly container?: Container;
  /** Refuses, with a `DefinitionError`, what would be a warning, such as a method that lacks its decorator. */
  readonly strict?: boolean;
  /** `false` leaves every outcome's `transitions` empty. */
  readonly transitions?: boolean;
  /** The first is the outermost. */
  readonly middleware?: readonly Middleware[];
  /** How much input the engine takes on. */
  readonly limits?: Partial<Limits>;
  /**
   * An adapter from `casework/transactions`, or a function of your own.
   * That calls `work` once inside a transaction, with the driver's handle; commits if it resolves, and rolls back if it rejects.
   * `options` is the use case's `transaction`, when that is an object.
   */
  transaction?(work: (handle: unknown) => Promise<void>, options?: Readonly<Record<string, unknown>>): unknown;
  /** Is given the error when something fails after the commit. The call then keeps its success, and does not throw. */
  readonly onEffectError?: (error: AfterCommitError) => unknown;
}

/** The options of one call. */
export interface CallOptions {
  /** Checked before each member. An abort undoes, rolls back and throws the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Builds all that this call needs, in place of the engine's container. */
  readonly container?: Container | undefined;
  /** The `call` of the step that starts this one. They then share transaction, signal, undo and `afterCommit`. */
  readonly parent?: Call | undefined;
}

export const CALL_OPTIONS: readonly (keyof CallOptions)[] = ['signal', 'container', 'parent'];

export interface Settings {
  readonly container: Container;
  readonly strict: boolean;
  readonly transitions: boolean;
  readonly middleware: readonly Middleware[];
  readonly limits: Limits;
  readonly transaction: EngineOptions['transaction'];
  readonly adapter: Adapter | undefined;
  readonly onEffectError: EngineOptions['onEffectError'];
}

export function settingsFrom(options: EngineOptions, defaultContainer: Container): Settings {
  refuseUnknownOptions('Engine', options, [
    'container',
    'strict',
    'transitions',
    'middleware',
    'limits',
    'transaction',
    'onEffectError',
  ]);
  const {
    container = defaultContainer,
    strict = false,
    transitions = true,
    middleware = [],
    limits,
    transaction,
    onEffectError,
  } = options;
  if (typeof container?.resolve !== 'function')
    throw new DefinitionError('Engine: "container" must have a resolve(Class) method.');
  if (typeof strict !== 'boolean') throw new DefinitionError('Engine: "strict" must be true or false.');
  if (!Array.isArray(middleware) || middleware.some((each) => typeof each !== 'function')) {
    throw new DefinitionError('Engine: "middleware" must be a list of functions.');
  }
  if (transaction !== undefined && typeof transaction !== 'function') {
    throw new DefinitionError(
      `Engine: "transaction" must be a function, but is ${sortOf(transaction)}. Give it an adapter from casework/transactions, such as forPg(pool).`,
    );
  }
  if (onEffectError !== undefined && typeof onEffectError !== 'function')
    throw new DefinitionError('Engine: "onEffectError" must be a function, such as (error) => log.error(error).');
  return {
    container,
    strict,
    transitions,
    middleware: [...middleware],
    limits: limitsFrom(limits),
    transaction,
    adapter: adapterOf(transaction),
    onEffectError,
  };
}
