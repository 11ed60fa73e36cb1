import type { Definition, PreConditionDefinition, StepDefinition } from '../definition/definition';
import type { Result } from '../outcome/outcome';
import type { Settings } from './options';
import type { Run } from './run';
import type { Eventually } from './wait';

/** One piece of a use case, ready to run. A step or an undo is also fed a value. */
export type Stage<R = Result> = (run: Run, fed?: unknown) => Eventually<R>;

/** What a stage stands for. */
export type Part = { readonly definition: Definition } & (
  | { readonly kind: 'useCase' | 'steps'; readonly member?: undefined }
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
