import { isError, isObject, sortOf } from '../kind/guards';
import type { Fix } from '../kind/types';
import { exempt } from '../secrets/marks';
import { DefinitionError } from './definition-error';

declare const flavour: unique symbol;

/** The three ways a call can end. */
export type Status = 'success' | 'failure' | 'preConditionFailed';

/** One way for a step or a call to end. */
export interface Ending<S extends Status = Status, T extends string = string, V = unknown> {
  /** Types only: keeps a look-alike object from passing for an ending. */
  readonly [flavour]: Flavour;
  /** Whether it succeeded, failed, or was stopped by a pre-condition. */
  readonly status: S;
  /** The ending's name: `'ok'`, a step's own type, or a pre-condition's name. */
  readonly type: T;
  /** The result, or the failure's data. */
  readonly value: V;
}

/** What an ending says beside its value: `finish` skips the remaining steps; `nothing` is the success of a step or call that returned no value. */
export type Flavour = 'plain' | 'finish' | 'nothing';

/** What `success()` returns. */
export interface Success<T extends string = string, V = unknown> extends Ending<'success', T, V> {
  readonly [flavour]: 'plain';
}

/** What `finish()` returns. */
export interface Finish<T extends string = string, V = unknown> extends Ending<'success', T, V> {
  readonly [flavour]: 'finish';
}

/** The success of a use case in which no step returned anything. */
export interface Nothing extends Ending<'success', 'ok', undefined> {
  readonly [flavour]: 'nothing';
}

/** What `failure()` returns. */
export interface Failure<T extends string = string, V = unknown> extends Ending<'failure', T, V> {
  readonly [flavour]: 'plain';
}

/** The ending of a call that a pre-condition stopped. */
export interface PreConditionFailure<T extends string = string, V = unknown> extends Ending<
  'preConditionFailed',
  T,
  V
> {
  readonly [flavour]: 'plain';
}

const RESERVED_TYPES = ['success', 'failure', 'preConditionFailed', 'exception', 'validationFailed'] as const;
export type ReservedType = (typeof RESERVED_TYPES)[number];

export function isReserved(type: string): boolean {
  return (RESERVED_TYPES as readonly string[]).includes(type);
}

/** A type such as `string` or `error-${string}` has no list of names to handle. */
type OwnType<T extends string> = T &
  (Record<never, never> extends Record<T, true>
    ? Fix<'the type of an ending must be a string literal'>
    : [Extract<T, ReservedType>] extends [never]
      ? unknown
      : Fix<'this name is reserved: give the ending another type'>);

type Flag<T extends string> = T extends unknown ? { [K in T]: true } : never;

/** What a step's `success`, `finish` or `failure` is at run time. */
export class EndingImpl {
  readonly #says: Flavour;

  constructor(
    readonly status: Status,
    readonly type: string,
    readonly value: unknown,
    says: Flavour,
  ) {
    this.#says = says;
  }

  static says(ending: EndingImpl): Flavour {
    return ending.#says;
  }
}

function end(status: Status, says: Flavour, defaultType: string, args: readonly unknown[]): EndingImpl {
  const [first, value] = args;
  const name = says === 'finish' ? 'finish' : status;
  if (isObject(first)) return new EndingImpl(status, defaultType, first, says);
  if (typeof first !== 'string') {
    throw new DefinitionError(
      `${name}() takes a type or an object, not ${sortOf(first)}. Write ${name}('someType', value).`,
    );
  }
  if (isReserved(first))
    throw new DefinitionError(`${name}('${first}'): this name is reserved. Give the ending another type.`);
  return new EndingImpl(status, first, args.length > 1 ? value : { [first]: true }, says);
}

/**
 * A step's success with a type of its own. With no value, the value is `{ [type]: true }`.
 *
 * @example
 * return success('created', user);
 */
export function success<V extends object>(value: V): Success<'ok', V>;
export function success<T extends string>(type: OwnType<T>): Success<T, Flag<T>>;
export function success<T extends string, V>(type: OwnType<T>, value: V): Success<T, V>;
export function success(...args: unknown[]): unknown {
  return end('success', 'plain', 'ok', args);
}

/**
 * A success that skips the rest of this use case's steps.
 *
 * @example
 * if (order.paid) return finish('alreadyPaid', order);
 */
export function finish<V extends object>(value: V): Finish<'ok', V>;
export function finish<T extends string>(type: OwnType<T>): Finish<T, Flag<T>>;
export function finish<T extends string, V>(type: OwnType<T>, value: V): Finish<T, V>;
export function finish(...args: unknown[]): unknown {
  return end('success', 'finish', 'ok', args);
}

/**
 * Ends the call. An object alone has the type `'error'`; an Error has the type `'exception'`.
 *
 * @example
 * return failure('nameTaken', { name });
 */
export function failure<V extends object>(
  value: V,
): V extends Error
  ? 'stack' extends keyof V
    ? Failure<'exception', { readonly exception: V }>
    : Failure<'error', V>
  : Failure<'error', V>;
export function failure<T extends string>(type: OwnType<T>): Failure<T, Flag<T>>;
export function failure<T extends string, V>(type: OwnType<T>, value: V): Failure<T, V>;
export function failure(...args: unknown[]): unknown {
  const [first] = args;
  if (typeof first === 'object' && isError(first))
    return new EndingImpl('failure', 'exception', exempt({ exception: first }), 'plain');
  return end('failure', 'plain', 'error', args);
}

/**
 * As returning nothing, for a step that otherwise returns a value. The next step is fed what this one was.
 *
 * @example
 * return coupon ? discounted(order, coupon) : skip();
 */
export function skip(): Nothing {
  return new EndingImpl('success', 'ok', undefined, 'nothing') as unknown as Nothing;
}
