import type { Definition } from '../definition/definition';
import type { Result } from '../outcome/outcome';
import type { Run } from './run';
import type { Planner, Stage } from './stage';
import { coerce } from './stages/coerce';
import { conclude } from './stages/conclude';
import { guard } from './stages/guard';
import { preCondition } from './stages/pre-condition';
import { resolve } from './stages/resolve';
import { steps } from './stages/steps';
import { validate } from './stages/validate';
import { after, afterTrying, inTurn } from './wait';

/** One use case, from its class to its result. Each `wrap` is a place where a feature may go round a part of it. */
export function pipeline(definition: Definition, planner: Planner): Stage {
  const admission: Stage<Result | void>[] = [
    resolve, // Build the instance, and all that its members name.
    coerce, // Convert the input and apply the built-in rules. Their faults are not told yet.
    guard, // Keep the bad values from the pre-conditions.
    ...definition.preConditions.map((member) => preCondition(definition, member, planner)),
    validate, // Run the custom rules, and tell every fault.
  ];
  const takeSteps = planner.wrap(steps(definition, planner), { kind: 'steps', definition });

  const proceed = (refusal: Result | undefined, run: Run): ReturnType<Stage> => refusal ?? takeSteps(run);
  const admitAndStep: Stage = (run) => after(inTurn(admission, run, perform, refusalIn), proceed, run);
  const body = planner.wrap(admitAndStep, { kind: 'body', definition });

  // However the body ends, the use case settles what it owes: undos, deferred functions, held-back effects.
  return planner.wrap((run) => afterTrying(body, conclude, run), { kind: 'useCase', definition });
}

function perform(run: Run, stage: Stage<Result | void>): ReturnType<typeof stage> {
  return stage(run);
}

function refusalIn(result: Result | void): Result | undefined {
  return result && result.status !== 'success' ? result : undefined;
}
