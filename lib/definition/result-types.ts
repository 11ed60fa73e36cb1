// What the compiler makes of a declared result. It cannot see `@Output`, only the type of the field `result`.
import type { DataOf, ValueOf } from '../attributes/types';
import type { Class } from '../kind/types';
import type { Ending, Nothing, Success } from '../outcome/ending';
import type { StandardSchema } from '../validation/standard-schema';

type ClassOrThunk = Class | (() => Class);

/** What `@Output` and a flow's option `output` take: a class, a list of one, or a Standard Schema. */
export type OutputSource = ClassOrThunk | readonly [ClassOrThunk] | StandardSchema;

/** An output is plain data, so a class's methods are not in it. */
type Plain<V> = DataOf<V> extends V ? V : DataOf<V>;

/** The value that is read through this output. */
export type OutputOf<Source> = Source extends ClassOrThunk
  ? Plain<ValueOf<Source>>
  : Source extends StandardSchema<unknown, infer Value>
    ? Value
    : Source extends readonly [infer Item]
      ? OutputOf<Item>[]
      : never;

type RequiredKeys<T> = { [K in keyof T]-?: undefined extends T[K] ? never : K }[keyof T];

/** An output converts, so an object that has the result's keys can give it, whatever their types. */
type HasKeysOf<V, Result> = Result extends readonly (infer Item)[]
  ? [V] extends [Iterable<infer Given> & object]
    ? HasKeysOf<Given, Item>
    : false
  : Result extends object
    ? [RequiredKeys<Result>] extends [never]
      ? false
      : [V] extends [Record<RequiredKeys<Result>, unknown> & object]
        ? true
        : false
    : false;

/** Those of the successes `E` whose value can give the result. */
type Gives<E, Result> = E extends Ending
  ? [E['value']] extends [Result]
    ? E
    : true extends HasKeysOf<E['value'], Result>
      ? E
      : never
  : never;

/** Where the result is a union, a value keeps to its own part of it. */
type PartOf<Result, V> = V extends unknown
  ? Result extends unknown
    ? V extends Result
      ? Result
      : never
    : never
  : never;

/** The successes `E`, each with the result as its value. */
type AsResult<E, Result> = E extends Ending
  ? [E, undefined] extends [Nothing, Result]
    ? E
    : Success<E['type'], [E['value']] extends [Result] ? PartOf<Result, E['value']> : Result>
  : never;

/** The last step is one whose value has the result's type, or else can give it. Failing that, it may be any. */
type Last<Steps, Result, Exact = Extract<Steps, { readonly value: Result }>> = [Exact] extends [never]
  ? [Gives<Steps, Result>] extends [never]
    ? Steps
    : Gives<Steps, Result>
  : Exact;

/** A `finish` that gives something else keeps its own value. */
type Finishing<E, Result> = E extends unknown ? ([Gives<E, Result>] extends [never] ? E : AsResult<E, Result>) : never;

/** The successes of a use case that declares its result. The condition keeps this name out of users' declaration files. */
export type Declared<Steps, Finishes, Result> = [Result] extends [unknown]
  ? AsResult<Last<Steps, Result>, Result> | Finishing<Finishes, Result>
  : never;
