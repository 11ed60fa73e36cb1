// `andThen` belongs to an outcome, but its type needs a use case's contract, which lib/outcome does not know of.
import type { ContextOf, EndingsOf, InputOf } from '../definition/contract';
import type { Class, Fix } from '../kind/types';
import type { Ending } from '../outcome/ending';
import type { OutcomeMembers, PendingOutcome } from '../outcome/types';

type ContextIn<O> = [O] extends [OutcomeMembers<infer Context>] ? Context : never;
type Refusals<O> = O extends Ending<'success'> ? never : O extends Ending ? O : never;

type Served<Context, Next> = [unknown extends Context ? object : Context & object] extends [ContextOf<Next> & object]
  ? unknown
  : Fix<'this use case needs a context that the first call was not given'>;

/** How an outcome, settled or pending, goes on to another use case. */
export interface AndThen {
  /**
   * After a success, runs another use case with the same engine and context and the data so far.
   * `values` win over that data, for this use case only. It undoes nothing of the call before it.
   */
  andThen<Self, Next>(
    this: Self,
    useCase: Class<Next> & Served<ContextIn<Awaited<Self>>, Next>,
    values?: unknown extends InputOf<Next> ? object : Partial<InputOf<Next>>,
  ): PendingOutcome<Refusals<Awaited<Self>> | EndingsOf<Next>, ContextIn<Awaited<Self>>>;
}

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars */
declare module '../outcome/types' {
  interface OutcomeMembers<Context> extends AndThen {}
  interface PendingOutcome<E extends Ending, Context> extends AndThen {}
}
