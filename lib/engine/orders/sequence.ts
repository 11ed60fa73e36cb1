import type { StepDefinition } from '../../definition/definition';
import { isPlainObject } from '../../kind/guards';
import type { Result } from '../../outcome/outcome';
import type { Run } from '../run';
import type { Stage } from '../stage';
import { inTurn, type Eventually } from '../wait';

export interface Step {
  readonly member: StepDefinition;
  readonly stage: Stage;
  readonly isLast: boolean;
}

/** One after another, each fed the last value that a step returned. */
export function sequence(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
  return inTurn(steps, run, feed, advance);
}

function feed(run: Run, { stage }: Step): Eventually<Result> {
  return stage(run, run.last ? run.last.value : run.input);
}

function advance(result: Result, run: Run, { member, isLast }: Step): Result | undefined {
  if (result.status !== 'success') return result;
  const { value, says } = result;
  const ends = says === 'finish' || isLast;
  // A use case's own steps have added to the data. After the call's end only `andThen` reads it, from the outcome.
  const adds = !member.inner && !(ends && run.data.isOutermost) && isPlainObject(value);
  if (adds) run.data.add({ ...value }); // A copy, as the next step is fed the object itself.
  if (says === 'finish') return { ...result, says: 'plain' };
  if (says !== 'nothing') run.last = result;
  return ends ? (run.last ?? result) : undefined;
}
