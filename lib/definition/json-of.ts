import type { Flat } from '../attributes/types';
import type { AnyFunction } from '../kind/types';
import type { Ending } from '../outcome/ending';
import type { Issue } from '../validation/findings';
import type { EndingsOf } from './contract';

type Unwritten = AnyFunction | symbol | undefined;

/** A value as it comes back from JSON. */
type Json<V> = unknown extends V
  ? unknown
  : V extends string | number | boolean | null | undefined
    ? V
    : V extends bigint
      ? string
      : V extends Ending
        ? EndingJson<V>
        : V extends Error
          ? 'stack' extends keyof V
            ? { name: string; message: string }
            : ObjectJson<V>
          : V extends { toJSON(): infer Own }
            ? Json<Own>
            : V extends ReadonlyMap<unknown, infer Item>
              ? Record<string, Json<Item>>
              : V extends readonly unknown[]
                ? { -readonly [K in keyof V]: Json<V[K]> }
                : V extends ReadonlySet<infer Item>
                  ? Json<Item>[]
                  : ObjectJson<V>;

type ObjectJson<V> = {
  -readonly [K in keyof V as K extends symbol ? never : [V[K]] extends [Unwritten] ? Kept<K, V[K]> : K]: Json<V[K]>;
};
/** `any` passes for a function too. */
type Kept<K, Value> = unknown extends Value ? K : never;

/** `subject` and `condition` are not enumerable, and so are not written. */
type ValueJson<E extends Ending> = E['type'] extends 'validationFailed'
  ? { errors: Json<Issue>[] }
  : E extends Ending<'preConditionFailed'>
    ? Json<E['value'] extends { condition: { satisfied: AnyFunction } } ? Omit<E['value'], 'condition'> : E['value']>
    : Json<E['value']>;

interface Written<Status, Type, Value> {
  /** Whether it succeeded, failed, or was stopped by a pre-condition. */
  status: Status;
  /** The ending's name. */
  type: Type;
  /** The result, or the failure's data. */
  value: Value;
}

type EndingJson<E> = E extends Ending ? Flat<Written<E['status'], E['type'], ValueJson<E>>> : never;

/**
 * The JSON of a use case's outcome, for a client that is sent it whole. It is a union that `type` narrows.
 * The compiler cannot see which keys are secret, or tell a getter from a field, so this lists both although the JSON has
 * neither. With an `@Output`, getters become plain keys.
 *
 * @example
 * const answer: JsonOf<SignUp> = await response.json();
 * if (answer.type === 'validationFailed') show(answer.value.errors);
 */
export type JsonOf<U> = EndingJson<EndingsOf<U>>;
