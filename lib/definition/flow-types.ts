// What the compiler works out for a flow from its members.
import type { Flat } from '../attributes/types';
import type { Class, Fix } from '../kind/types';
import type { Ending, Nothing, Success } from '../outcome/ending';
import type { Outcome } from '../outcome/outcome';
import type { StandardSchema } from '../validation/standard-schema';
import type {
  CommonEndings,
  Composed,
  ContextOf,
  Contract,
  EndingsOf,
  GivesOf,
  InputOf,
  Instance,
  IsPlain,
  SureKeys,
  ValuesFit,
  WireInput,
} from './contract';
import type { Order } from './records';
import type { OutputOf } from './result-types';

/** Use cases composed into one. It goes wherever a use case's class does; in a type, write `typeof TheFlow`. */
export interface Flow<C extends Contract = Contract> {
  new (): Composed<C>;
  /** Types only. */
  readonly prototype: Composed<C>;
  /** The flow's name. */
  readonly name: string;
}

/** A use case, alone or with values that win over `data` for this step only. */
export type Member = Class | readonly [Class, object];

type UseCaseIn<M> = Instance<M extends readonly [infer U, unknown] ? U : M>;
type Without<I, Keys> = unknown extends I ? unknown : I extends unknown ? Omit<I, Keys & PropertyKey> : never;
type OwnKeys<M> = M extends readonly [unknown, infer Values] ? keyof Values : never;

// A member may be one of several use cases. It then needs what any of them needs, and gives what they all give.
type Every<Takers> = [Takers] extends [(each: infer T) => void] ? T : never;
type Needs<M, Given = never> = Every<
  M extends unknown ? (each: Without<InputOf<UseCaseIn<M>>, Given | OwnKeys<M>>) => void : never
>;
type Wants<M> = Every<M extends unknown ? (each: ContextOf<UseCaseIn<M>>) => void : never>;
type Gives<M> = Every<M extends unknown ? (each: GivesOf<UseCaseIn<M>>) => void : never>;

type Successes<M> = Extract<EndingsOf<UseCaseIn<M>>, Ending<'success'>>;
type Refusals<M> = Exclude<EndingsOf<UseCaseIn<M>>, Ending<'success'>>;

/** The contract so far. `gives` and `successes` mean something different in each kind of flow. */
interface Sum<Input = unknown, Context = unknown, Keys = unknown, Good = unknown, Bad = unknown> {
  readonly input: Input;
  readonly context: Context;
  readonly gives: Keys;
  readonly successes: Good;
  readonly refusals: Bad;
}

/** The keys of a plain value, one by one, so that a later member's can replace an earlier one's. */
type Entries<V, Sure = SureKeys<V>> = V extends unknown
  ? IsPlain<V> extends true
    ? { [K in keyof V]-?: { key: K; value: V[K]; sure: K extends Sure ? true : false } }[keyof V]
    : never
  : never;
type KeyIn<E> = E extends { key: infer K extends PropertyKey } ? K : never;
type ValueIn<E, K> = E extends { key: K; value: infer V } ? V : never;
type Merged<E, Sure extends PropertyKey = KeyIn<Extract<E, { sure: true }>>> = Flat<
  { [K in Sure]: ValueIn<E, K> } & { [K in Exclude<KeyIn<E>, Sure>]?: ValueIn<E, K> }
>;

/** How one more member changes the sum. */
interface Add<S extends Sum, M> {
  sequence: Sum<
    S['input'] & Needs<M, S['gives']>,
    S['context'] & Wants<M>,
    S['gives'] | Gives<M>,
    Exclude<Successes<M>, Nothing> | (Nothing extends Successes<M> ? S['successes'] : never),
    S['refusals'] | Refusals<M>
  >;
  firstOf: Sum<
    S['input'] & Needs<M>,
    S['context'] & Wants<M>,
    S['gives'] & Gives<M>,
    S['successes'] | Successes<M>,
    Refusals<M>
  >;
  all: Sum<S['input'] & Needs<M>, S['context'] & Wants<M>, never, never, never>;
  parallel: Sum<
    S['input'] & Needs<M>,
    S['context'] & Wants<M>,
    S['gives'] | Gives<M>,
    Exclude<S['successes'], { key: SureKeys<Successes<M>['value']> }> | Entries<Successes<M>['value']>,
    S['refusals'] | Refusals<M>
  >;
  onlyIf: Sum<S['input'] & Needs<M>, S['context'] & Wants<M>, never, Successes<M> | Nothing, Refusals<M>>;
}

interface Start {
  sequence: Sum<unknown, unknown, never, Nothing, never>;
  firstOf: Sum<unknown, unknown, unknown, never, never>;
  all: Sum<unknown, unknown, never, never, never>;
  parallel: Sum<unknown, unknown, never, never, never>;
  onlyIf: Sum<unknown, unknown, never, never, never>;
}

/** Tail-recursive, so a list may be long. One whose length is unknown counts as its members, once. */
type Total<L, O extends Order | 'onlyIf', S extends Sum = Start[O]> = L extends readonly [infer M, ...infer Rest]
  ? Total<Rest, O, Add<S, M>[O]>
  : L extends readonly [...infer Some, infer Last]
    ? Total<Some, O, S> extends infer Before extends Sum
      ? Add<Before, Last>[O]
      : never
    : L extends readonly (infer M)[]
      ? [M] extends [never]
        ? S
        : Add<S, M>[O]
      : never;

type Outcomes<L, Context> = { -readonly [K in keyof L]: Outcome<EndingsOf<UseCaseIn<L[K]>>, Context> };

export type Fitting<M> = Every<
  M extends unknown
    ? (each: M extends readonly [infer U, infer Values] ? ValuesFit<U, Values> : unknown) => void
    : never
>;
export type Known<Options, Allowed> = {
  readonly [K in Exclude<keyof Options, keyof Allowed>]: Fix<'a flow has no such option'>;
};

type Whitelist<Source> =
  Source extends Class<infer I> ? WireInput<I> : Source extends StandardSchema<infer I, unknown> ? I : never;

/** What the predicate of an `onlyIf` asks for is needed too, unless it takes any data. */
export type Asked<Data, Context> = Sum<string extends keyof Data ? unknown : Data, Context, never, never, never>;

type Shaped<E, Options> = Options extends { output: infer Source }
  ? E extends Ending
    ? Success<E['type'], OutputOf<Source>>
    : never
  : E;

type Succeeds<L, O, S extends Sum> = O extends 'all'
  ? Success<'ok', Outcomes<L, S['context']>>
  : O extends 'parallel'
    ? Success<'ok', Merged<S['successes']>>
    : S['successes'];

export type FlowOf<L, O extends Order | 'onlyIf', Options, From extends Sum = Start[O]> =
  Total<L, O, From> extends infer S extends Sum
    ? Flow<{
        input: Options extends { input: infer Source }
          ? Whitelist<Source>
          : unknown extends S['input']
            ? unknown
            : Flat<S['input']>;
        context: S['context'];
        endings: Shaped<Succeeds<L, O, S>, Options> | S['refusals'] | CommonEndings;
        gives: S['gives'];
        open: Options extends { input: unknown } ? false : true;
      }>
    : never;
