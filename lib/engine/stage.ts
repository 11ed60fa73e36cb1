import type { Definition, PreConditionDefinition, Retry, StepDefinition } from '../definition/definition';
import type { Result } from '../outcome/outcome';
import type { Settings } from './options';
import type { Run } from './run';
import type { Eventually } from './wait';

/** One piece of a use case, ready to run. A step or an undo is also fed a value. */
export type Stage<R = Result> = (run: Run, fed?: unknown) => Eventually<R>;

/** What a stage stands for. The `body` of a use case is all of it but its undos and effects. */
export type Part = { readonly definition: Definition } & (
  | { readonly kind: 'useCase' | 'body' | 'steps'; readonly member?: undefined }
  | { readonly kind: 'preCondition'; readonly member: PreConditionDefinition }
  | { readonly kind: 'step' | 'undo'; readonly member: StepDefinition }
);

/** A feature. Where it does not apply it gives the stage back as it is, and so costs a call nothing. */
export type Wrapper = (stage: Stage, part: Part, settings: Settings) => Stage;

/** What the stages of one engine are built with. */
export interface Planner {
  wrap(stage: Stage, part: Part): Stage;
  /** The whole of a use case that is a step. */
  stageOf(definition: Definition): Stage;
}

export function retryOf({ kind, definition, member }: Part): Retry | undefined {
  return kind === 'step' ? member.retry : kind === 'useCase' ? definition.retry : undefined;
}

/** Why the rest may go on after this part has failed, if it may. Inside a transaction, it then needs a savepoint. */
export function isolationOf(part: Part): 'retry' | 'branch' | 'savepoint' | undefined {
  const { order, transaction } = part.definition;
  if (retryOf(part)) return 'retry';
  if (part.kind === 'step' && (order === 'firstOf' || order === 'all')) return 'branch';
  return part.kind === 'useCase' && transaction === 'savepoint' ? 'savepoint' : undefined;
}
