// What the compiler reads from the public members of a use case: its input, its context and its endings.
import type { DataOf, Flat, IsReadonly, WireObject } from '../attributes/types';
import type { AnyFunction, Class, Fix, IsAny } from '../kind/types';
import type { Ending, Failure, Finish, Nothing, PreConditionFailure, Success } from '../outcome/ending';
import type { Issue } from '../validation/findings';
import type { Answer, GrantedKeys, Grants, Less, Refusals } from './grant-types';
import type { Declared } from './result-types';

/** Types only: the key under which a flow carries its contract. */
export declare const composed: unique symbol;
/** Types only: the key under which a runner names its use case. */
export declare const runs: unique symbol;

/** What a flow has worked out from its members. */
export interface Contract {
  readonly input: unknown;
  readonly context: unknown;
  readonly endings: unknown;
  /** The keys that a success is sure to have added to `data`. */
  readonly gives: unknown;
  /** Whether any key of the input can reach a member. */
  readonly open: boolean;
}

/** The instance type of a flow, which has no members of its own. */
export interface Composed<C extends Contract> {
  /** Types only. */
  readonly [composed]: C;
}

/** A use case may be named by its instance type, or by `typeof` its class or flow. */
export type Instance<U> = U extends Class<infer I> ? I : U;

/** The value of a `validationFailed` outcome. */
export interface ValidationErrors {
  /** Every fault that was found. */
  readonly errors: readonly Issue[];
  /** What was validated, without its secrets, to draw a form again. Not enumerable. */
  readonly subject: unknown;
}

/** The endings that every use case has. */
export type CommonEndings =
  | Failure<'validationFailed', ValidationErrors>
  | Failure<'exception', { readonly exception: unknown }>
  | PreConditionFailure<'exception', { readonly name: string; readonly exception: unknown }>;

// The role of a member follows from its type.

export type InnerOf<M> = typeof runs extends keyof M ? Instance<NonNullable<M[typeof runs & keyof M]>> : never;

export type ReturnOf<M> = M extends (...args: never[]) => infer R
  ? Awaited<R>
  : M extends { satisfied: infer F }
    ? ReturnOf<F>
    : M extends { execute: infer F }
      ? ReturnOf<F>
      : never;

type RoleByReturn<R> =
  IsAny<R> extends true ? 'step' : [R] extends [never] ? 'step' : [R] extends [Answer] ? 'preCondition' : 'step';

type Role<U, K extends keyof U> =
  IsAny<U[K]> extends true
    ? 'data'
    : U[K] extends AnyFunction
      ? IsReadonly<U, K> extends true
        ? 'data'
        : RoleByReturn<ReturnOf<U[K]>>
      : K extends 'input' | 'result'
        ? 'data'
        : U[K] extends { satisfied: AnyFunction }
          ? 'preCondition'
          : U[K] extends { execute: AnyFunction }
            ? 'step'
            : 'data';

type KeysOf<U, R> = { [K in keyof U & string]: Role<U, K> extends R ? K : never }[keyof U & string];
type StepKeys<U> = KeysOf<U, 'step'> & keyof U;

// Endings

type ByType<S, T extends string, V> = T extends unknown
  ? S extends 'success'
    ? Success<T, V>
    : S extends 'failure'
      ? Failure<T, V>
      : PreConditionFailure<T, V>
  : never;

type EndingOf<R> = R extends Nothing | void
  ? Nothing
  : R extends Finish<infer T, infer V>
    ? Finish<T, V>
    : R extends Ending<infer S, infer T, infer V>
      ? T extends 'exception'
        ? never
        : ByType<S, T, V>
      : Success<'ok', R>;

type StepEndings<M> = typeof runs extends keyof M
  ? EndingsOfInstance<InnerOf<M>>
  : unknown extends ReturnOf<M>
    ? Success<'ok', ReturnOf<M>>
    : EndingOf<ReturnOf<M>>;

type AllStepEndings<U> = { [K in StepKeys<U>]: StepEndings<U[K]> }[StepKeys<U>];
type KeysSureToReturn<U> = { [K in StepKeys<U>]: Nothing extends StepEndings<U[K]> ? never : K }[StepKeys<U>];
type Or<T, Fallback> = [T] extends [never] ? Fallback : T;

type Returned<U> = Extract<AllStepEndings<U>, Success> | ([KeysSureToReturn<U>] extends [never] ? Nothing : never);
type Finished<E> = E extends Finish<infer T, infer V> ? ByType<'success', T, V> : never;

type Successes<U> =
  'result' extends KeysOf<U, 'data'>
    ? Declared<Returned<U>, Finished<AllStepEndings<U>>, U['result' & keyof U]>
    : Returned<U> | Finished<AllStepEndings<U>>;

type Unmet<U> = {
  [K in KeysOf<U, 'preCondition'>]: Refusals<
    K,
    ReturnOf<U[K]>,
    U[K] extends AnyFunction ? { readonly name: K } : { readonly name: K; readonly condition: U[K] }
  >;
}[KeysOf<U, 'preCondition'>];

type EndingsOfInstance<U> = unknown extends U
  ? Ending
  : U extends Composed<infer C>
    ? C['endings']
    : [KeysOf<U, 'step' | 'preCondition'>] extends [never]
      ? Ending
      : | Or<Successes<U>, Nothing>
        | Exclude<AllStepEndings<U>, { readonly status: 'success' }>
        | Unmet<U>
        | CommonEndings;

/** Every way that a call of the use case can end. */
export type EndingsOf<U> = Extract<EndingsOfInstance<Instance<U>>, Ending>;

/** Every way that `engine.check` can end. */
export type CheckEndings<U> = Extract<Nothing | Unmet<U> | CommonEndings, Ending>;

// Context

type Wants<F> = F extends (value: never, context: infer C, ...rest: never[]) => unknown
  ? (context: unknown extends C ? unknown : NonNullable<C>) => void
  : never;
type Calls<M> = M extends AnyFunction ? M : M[keyof M & ('satisfied' | 'execute' | 'build' | 'undo')];
type MemberWants<M> = typeof runs extends keyof M ? (context: ContextOf<InnerOf<M>>) => void : Wants<Calls<M>>;
type AllWants<U, K extends keyof U = KeysOf<U, 'step' | 'preCondition'> & keyof U> = K extends unknown
  ? [AllGranted<U>] extends [never]
    ? MemberWants<U[K]>
    : Ungranted<MemberWants<U[K]>, U, K>
  : never;

type Conditions<U> = KeysOf<U, 'preCondition'> & keyof U;
type AllGranted<U> = GrantedKeys<ReturnOf<U[Conditions<U>]>>;

type Ungranted<W, U, K extends keyof U> = W extends (context: infer C) => void
  ? (context: Without<C, U, K>) => void
  : never;
type Without<C, U, K extends keyof U> = C extends unknown
  ? Less<C, { [P in keyof C & AllGranted<U>]: true extends IsGranted<C, P, U, K> ? P : never }[keyof C & AllGranted<U>]>
  : never;

/**
 * Whether some member other than `K` grants `C[P]`. When `K` grants that key too, either may be the first,
 * which gets it from the caller. So `K` leans only on one that can do without the key, and only if it cannot itself.
 */
type IsGranted<C, P extends keyof C, U, K extends keyof U, Other = Exclude<Conditions<U>, K>> = Other extends keyof U
  ? P extends GrantedKeys<ReturnOf<U[K]>>
    ? [Requires<U[K], P>, Requires<U[Other], P>] extends [true, false]
      ? Grants<ReturnOf<U[Other]>, P, C[P]>
      : false
    : Grants<ReturnOf<U[Other]>, P, C[P]>
  : never;
type Requires<M, P extends PropertyKey> = [MemberWants<M>] extends [(context: infer C) => void]
  ? [C] extends [Record<P, unknown>]
    ? true
    : false
  : false;

/** The context that the use case needs: all that its members ask for as their second parameter, less what is granted. */
export type ContextOf<U> = unknown extends U
  ? unknown
  : Instance<U> extends Composed<infer C>
    ? C['context']
    : [AllWants<Instance<U>>] extends [(context: infer C) => void]
      ? C
      : unknown;

// Input

type AttributeKeys<U> = Exclude<KeysOf<U, 'data'>, 'result'> & keyof U;

/** The forms in which a caller may send an input of this type. */
export type WireInput<I> = unknown extends I
  ? unknown
  : I extends readonly (infer Item)[]
    ? I | readonly (Item extends object ? WireInput<Item> : Item)[]
    : I extends object
      ? WireObject<DataOf<I>>
      : I;

/** What a typed caller may pass to the use case. With no attributes and no `@Input`, that is anything. */
export type InputOf<U, I = Instance<U>> = unknown extends I
  ? unknown
  : I extends Composed<infer C>
    ? C['input']
    : [AttributeKeys<I>] extends [never]
      ? unknown
      : 'input' extends AttributeKeys<I>
        ? WireInput<I['input' & keyof I]>
        : WireObject<Pick<I, AttributeKeys<I>>>;

/** `unknown` when the use case can take these values for one step, else advice. */
export type ValuesFit<U, Values, I = InputOf<U>> = unknown extends I | Values
  ? unknown
  : string extends keyof Values
    ? unknown
    : [Exclude<keyof Values, keyof I>] extends [never]
      ? Values extends Partial<I>
        ? unknown
        : Fix<'a value given to this step disagrees with the type of its attribute'>
      : Fix<`this use case has no attribute "${Exclude<keyof Values, keyof I> & string}"`>;

// What a use case adds to `data`

/** An instance adds nothing. The compiler can tell one only by a method or a private member. */
export type IsPlain<V> =
  V extends Record<string, unknown>
    ? string extends keyof V
      ? false
      : true
    : V extends object
      ? Flat<DataOf<V>> extends V
        ? true
        : false
      : false;
export type SureKeys<V> =
  false extends IsPlain<V> ? never : { [K in keyof V & string]: undefined extends V[K] ? never : K }[keyof V & string];
type StepGives<M> = typeof runs extends keyof M
  ? GivesOf<InnerOf<M>>
  : SureKeys<Extract<StepEndings<M>, Ending<'success'>>['value']>;

export type GivesOf<U> =
  U extends Composed<infer C> ? C['gives'] : { [K in StepKeys<U>]: StepGives<U[K]> }[StepKeys<U>];
