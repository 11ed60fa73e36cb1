import type { Composed, ContextOf, EndingsOf, InputOf, Instance, runs } from '../definition/contract';
import type { Fix, IsAny } from '../kind/types';
import type { PendingOutcome } from '../outcome/types';
import type { CallOptions } from './options';

type NoKeys = Record<never, never>;
type Form = { entries(): Iterable<readonly [string, unknown]>; has(key: string): boolean };

/** Input whose keys the compiler does not know is left to the engine. */
type IsUntyped<Given> = unknown extends Given
  ? true
  : [NonNullable<Given>] extends [never]
    ? false
    : [NonNullable<Given>] extends [Form]
      ? true
      : string extends keyof NonNullable<Given>
        ? true
        : false;

type IsOpen<U> = Instance<U> extends Composed<infer C> ? (IsAny<U> extends true ? false : C['open']) : false;

type Refused<Given> =
  IsAny<Given> extends true
    ? never
    : Fix<'any key of untyped input would reach any member: give the flow an "input" option as its whitelist'>;

/** What the argument must be, given what it is. */
export type InputArgument<U, Given> =
  IsUntyped<Given> extends true
    ? IsOpen<U> extends true
      ? Refused<Given>
      : Given
    : InputOf<U> | (NoKeys extends InputOf<U> ? null | undefined : never);

/** The arguments that follow the use case. Input and context may be left out when nothing in them is required. */
export type CallArguments<U, Given, Context, Options = CallOptions> =
  NoKeys extends ContextOf<U>
    ? NoKeys extends InputOf<U>
      ? [input?: InputArgument<U, Given>, context?: Context, options?: Options]
      : [input: InputArgument<U, Given>, context?: Context, options?: Options]
    : [input: InputArgument<U, Given>, context: Context, options?: Options];

/**
 * One use case, bound to an engine: the thing to inject. It is also the type of a step that is a use case.
 *
 * @example
 * constructor(private readonly signUp: Runner<SignUp>) {}
 */
export abstract class Runner<U> {
  /** Types only. */
  declare readonly [runs]?: U;

  /** Runs the use case. It never throws synchronously. */
  abstract execute<Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    ...args: CallArguments<U, Given, Context>
  ): PendingOutcome<EndingsOf<U>, Context>;
}
