import type { Flat } from '../attributes/types';
import type { Class, Fix } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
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
  ValuesFit,
  WireInput,
} from './contract';
import type { FlowOptions } from './options';
import { recordOf, type Order } from './records';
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
type Member = Class | readonly [Class, object];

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
}

interface Start {
  sequence: Sum<unknown, unknown, never, Nothing, never>;
  firstOf: Sum<unknown, unknown, unknown, never, never>;
  all: Sum<unknown, unknown, never, never, never>;
}

/** Tail-recursive, so a list may be long. One whose length is unknown counts as its members, once. */
type Total<L, O extends Order, S extends Sum = Start[O]> = L extends readonly [infer M, ...infer Rest]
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

type Fitting<M> = Every<
  M extends unknown
    ? (each: M extends readonly [infer U, infer Values] ? ValuesFit<U, Values> : unknown) => void
    : never
>;
type Known<Options> = { readonly [K in Exclude<keyof Options, keyof FlowOptions>]: Fix<'a flow has no such option'> };

type Whitelist<Source> =
  Source extends Class<infer I> ? WireInput<I> : Source extends StandardSchema<infer I, unknown> ? I : never;

type Shaped<E, Options> = Options extends { output: infer Source }
  ? E extends Ending
    ? Success<E['type'], OutputOf<Source>>
    : never
  : E;

type FlowOf<L, O extends Order, Options> =
  Total<L, O> extends infer S extends Sum
    ? Flow<{
        input: Options extends { input: infer Source }
          ? Whitelist<Source>
          : unknown extends S['input']
            ? unknown
            : Flat<S['input']>;
        context: S['context'];
        endings:
          | Shaped<O extends 'all' ? Success<'ok', Outcomes<L, S['context']>> : S['successes'], Options>
          | S['refusals']
          | CommonEndings;
        gives: S['gives'];
        open: Options extends { input: unknown } ? false : true;
      }>
    : never;

/**
 * Runs use cases one after another. Each picks its attributes from `data`, and the first that fails ends the call.
 *
 * @example
 * const SignUp = flow([CreateUser, [Notify, { channel: 'mail' }]], { name: 'SignUp', input: SignUpForm });
 */
export function flow<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options>>,
): FlowOf<L, 'sequence', Options> {
  return compose('flow', 'sequence', members, options);
}

/**
 * Gives each use case the same input, and ends with the first success, else with the last ending.
 * A member that failed is undone before the next is tried; an exception ends the call at once.
 *
 * @example
 * const Pay = firstOf([PayWithCredit, PayWithCard]);
 */
export function firstOf<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options>>,
): FlowOf<L, 'firstOf', Options> {
  return compose('firstOf', 'firstOf', members, options);
}

/**
 * Gives each use case the same input, in order, and succeeds with the list of their outcomes.
 *
 * @example
 * const [mail, sms] = await execute(all([SendMail, SendSms]), { userId }).unwrap();
 */
export function all<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options>>,
): FlowOf<L, 'all', Options> {
  return compose('all', 'all', members, options);
}

function compose(verb: string, order: Order, members: readonly Member[], options: FlowOptions = {}): never {
  if (!Array.isArray(members))
    throw new DefinitionError(`${verb}() takes its members as a list: write ${verb}([A, B]).`);
  const names = members.slice(0, 5).map((member) => Object(Array.isArray(member) ? member[0] : member).name);
  const name = options.name ?? `${verb}(${names.join(', ')}${members.length > names.length ? ', …' : ''})`;
  const type = Object.defineProperty(class {}, 'name', { value: name });
  Object.assign(recordOf(type), { options, flow: { order, members: [...members] } });
  return type as never;
}
