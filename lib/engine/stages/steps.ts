import type { Definition } from '../../definition/definition';
import type { Order } from '../../definition/records';
import type { Result } from '../../outcome/outcome';
import { all, firstOf } from '../orders/branches';
import { parallel } from '../orders/parallel';
import { sequence, type Step } from '../orders/sequence';
import type { Run } from '../run';
import type { Planner, Stage } from '../stage';
import type { Eventually } from '../wait';
import { step } from './step';

/** The ways to take a use case's steps. Each ends with a result, by its last step if not before. */
const ORDERS: Record<Order, (run: Run, steps: readonly Step[]) => Eventually<Result | undefined>> = {
  sequence,
  firstOf,
  all,
  parallel,
};

export function steps(definition: Definition, planner: Planner): Stage {
  const { length } = definition.steps;
  if (length === 0) return (run) => run.result('success', 'ok', undefined, 'nothing');
  const order = ORDERS[definition.order];
  const list = definition.steps.map((member, index) => ({
    member,
    stage: step(definition, member, planner),
    isLast: index === length - 1,
  }));
  return (run) => {
    run.ledger.beginSteps();
    return order(run, list) as Eventually<Result>;
  };
}
