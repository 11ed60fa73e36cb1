import type { Definition, StepDefinition } from '../../definition/definition';
import type { Order } from '../../definition/records';
import { isPlainObject } from '../../kind/guards';
import { OutcomeImpl, type Result } from '../../outcome/outcome';
import type { Execution } from '../execution';
import type { Run } from '../run';
import type { Planner, Stage } from '../stage';
import { after, inTurn, type Eventually } from '../wait';
import { step } from './step';

interface Step {
  readonly member: StepDefinition;
  readonly stage: Stage;
  readonly isLast: boolean;
}

/** The ways to take a use case's steps. In each, the last step ends it if no earlier one has. */
const ORDERS: Record<Order, (run: Run, steps: readonly Step[]) => Eventually<Result | undefined>> = {
  sequence,
  firstOf,
  all,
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

function sequence(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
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

function firstOf(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
  return inTurn(
    steps,
    run,
    (_, each) => apart(run, each, run.safe),
    ({ result, added }, _, { isLast }) => {
      if (result.status !== 'success') return result.type === 'exception' || isLast ? result : undefined;
      for (const values of added) run.data.add(values);
      return result;
    },
  );
}

function all(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
  const outcomes: OutcomeImpl[] = [];
  return inTurn(
    steps,
    run,
    // A throw that `all` made safe would pass for one member's outcome, in a call that succeeds.
    (_, each) => apart(run, each, false),
    ({ result, execution }, _, { isLast }) => {
      outcomes.push(new OutcomeImpl(result, execution));
      return isLast ? run.result('success', 'ok', outcomes) : undefined;
    },
  );
}

/** Runs a member on a copy of the data, so that its siblings see nothing of what it adds. */
function apart(
  run: Run,
  { member, stage }: Step,
  safe: boolean,
): Eventually<{ result: Result; execution: Execution; added: object[] }> {
  const data = run.data.fork();
  const inherited = data.layers.length;
  const execution = run.execution.branch(run, member.inner as Definition, data);
  run.at(member.name, run.input);
  const ended = execution.report(() => stage(run.with({ execution, data, safe }), run.input));
  return after(ended, (result) => ({ result, execution, added: data.layers.slice(inherited) }));
}
