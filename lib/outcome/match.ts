import { DefinitionError } from './definition-error';
import type { Ending, Status } from './ending';

type Exception = { readonly type: 'exception' };

/** What `when` accepts: a status or a type. */
export type KeyOf<O extends Ending> = O['status'] | O['type'];

/** The endings that the key `K` handles. An ending that stands for many is narrowed to the part named. */
export type Matched<O extends Ending, K> = O extends unknown ? ByStatus<O, K> | ByType<O, Exclude<K, Status>> : never;

type ByStatus<O extends Ending, K> = O extends Exception
  ? never
  : O['status'] extends K
    ? O
    : [K & O['status']] extends [never]
      ? never
      : O & { readonly status: K };

type ByType<O extends Ending, K> = O['type'] extends K
  ? O
  : [K & O['type']] extends [never]
    ? never
    : O & { readonly type: K };

export type Unmatched<O extends Ending, K> = O extends { readonly type: K }
  ? never
  : O extends Exception
    ? O
    : O extends { readonly status: K }
      ? never
      : O;

/** What `otherwise` is given: never an exception, which it rethrows. */
type Answers<O> = Exclude<O, Exception>;

/** Not callable. Add a `when` for each of `Types`, or end the chain with `otherwise`. */
export interface Unhandled<Types> {
  readonly unhandled: Types;
}

type Exhaustive<O extends Ending, R> = [Answers<O>] extends [never] ? () => R : Unhandled<Answers<O>['type']>;

/** A chain of `when`s, with the endings `O` still to handle. */
export interface Match<O extends Ending, R> {
  /** Handles a type or a status, or any of a list. The first match runs. */
  when<K extends KeyOf<O>, N>(
    key: K | readonly K[],
    handle: (value: Matched<O, K>['value'], outcome: Matched<O, K>) => N,
  ): Match<Unmatched<O, K>, R | N>;
  /** Handles all that is left, and gives the result of the handler that ran. An unhandled exception is rethrown. */
  otherwise<N>(handle: (outcome: Answers<O>) => N): R | N;
  /** Gives the result of the handler that ran; compiles only when every ending is handled. An unhandled exception is rethrown. */
  readonly exhaustive: Exhaustive<O, R>;
}

/** A chain of `when`s on a call that has not ended yet. */
export interface PendingMatch<O extends Ending, R> {
  /** Handles a type or a status, or any of a list. The first match runs. */
  when<K extends KeyOf<O>, N>(
    key: K | readonly K[],
    handle: (value: Matched<O, K>['value'], outcome: Matched<O, K>) => N,
  ): PendingMatch<Unmatched<O, K>, R | Awaited<N>>;
  /** Handles all that is left, and gives the result of the handler that ran. An unhandled exception is rethrown. */
  otherwise<N>(handle: (outcome: Answers<O>) => N): Promise<R | Awaited<N>>;
  /** Gives the result of the handler that ran; compiles only when every ending is handled. An unhandled exception is rethrown. */
  readonly exhaustive: Exhaustive<O, Promise<R>>;
}

export type Keys = string | readonly string[];
export type Ended = Pick<Ending, 'status' | 'type' | 'value'>;
export type Handler = (value: unknown, outcome: Ended) => unknown;

export function exceptionOf({ value }: Ended): unknown {
  return (value as { exception: unknown }).exception;
}

/** An exception answers only to its own name, so that an outage cannot pass for a refusal. */
export function matches(outcome: Ended, key: Keys): boolean {
  if (typeof key !== 'string') return key.some((each) => matches(outcome, each));
  return key === outcome.type || (key === outcome.status && outcome.type !== 'exception');
}

export class Matcher {
  constructor(
    private readonly outcome: Ended,
    private readonly handled?: { readonly result: unknown },
  ) {}

  when(key: Keys, handle: Handler): Matcher {
    if (this.handled || !matches(this.outcome, key)) return this;
    return new Matcher(this.outcome, { result: handle(this.outcome.value, this.outcome) });
  }

  otherwise(handle: (outcome: Ended) => unknown): unknown {
    if (this.handled) return this.handled.result;
    if (this.outcome.type === 'exception') throw exceptionOf(this.outcome);
    return handle(this.outcome);
  }

  exhaustive(): unknown {
    return this.otherwise(({ status, type }) => {
      throw new DefinitionError(
        `Nothing handles the ${status} '${type}'. Add .when('${type}', …), or end with .otherwise(…).`,
      );
    });
  }
}

export class PendingMatcher {
  constructor(private readonly matcher: Promise<Matcher>) {}

  when(key: Keys, handle: Handler): PendingMatcher {
    return new PendingMatcher(this.matcher.then((matcher) => matcher.when(key, handle)));
  }

  otherwise(handle: (outcome: Ended) => unknown): Promise<unknown> {
    return this.matcher.then((matcher) => matcher.otherwise(handle));
  }

  exhaustive(): Promise<unknown> {
    return this.matcher.then((matcher) => matcher.exhaustive());
  }

  /** A chain that is awaited with no end still waits for the call and its handler, and still rethrows an exception. */
  then(resolve?: (matcher: Matcher) => unknown, reject?: (error: unknown) => unknown): Promise<unknown> {
    return this.otherwise(() => undefined)
      .then(() => this.matcher)
      .then(resolve, reject);
  }
}
