// What the compiler makes of a pre-condition's answer `R`.
import type { Flat } from '../attributes/types';
import type { PreConditionFailure } from '../outcome/ending';
import type { Grant, Refusal } from './grant';

/** All that a pre-condition may return. */
export type Answer = boolean | Grant<unknown> | Refusal<unknown>;

/** The values of the outcome that it can end a call with. `Own` is what Casework adds to them. */
type Refused<R, Own> = R extends false
  ? Own
  : R extends Refusal<infer Data>
    ? Flat<Omit<Data, 'name'> & Omit<Own, Exclude<keyof Data, 'name'>>>
    : never;

/** The ending of the pre-condition `K`. One that only grants has none. */
export type Refusals<K extends string, R, Own> = [R] extends [boolean]
  ? PreConditionFailure<K, Own>
  : unknown extends R
    ? PreConditionFailure<K, Own>
    : [Refused<R, Own>] extends [never]
      ? never
      : PreConditionFailure<K, Refused<R, Own>>;

type Passes<R> = R extends true ? object : R extends Grant<infer Values> ? Values : never;

/** Whether it grants this key, with this type, whenever it passes. */
export type Grants<R, Key extends PropertyKey, Value = unknown> = [Passes<R>] extends [never]
  ? false
  : [Passes<R>] extends [{ readonly [K in Key]: Value }]
    ? true
    : false;

/** The keys that it may grant. */
export type GrantedKeys<R> = R extends Grant<infer Values> ? keyof Values : never;

/** A context without these keys. */
export type Less<C, Keys> = [Keys] extends [never]
  ? C
  : [keyof C] extends [Keys]
    ? unknown
    : { [P in keyof C as Exclude<P, Keys>]: C[P] };
