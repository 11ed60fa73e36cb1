import type { StepDefinition } from '../definition/definition';
import type { Order } from '../definition/records';
import { isPlainObject } from '../kind/guards';
import { Settled, type Result } from '../outcome/outcome';
import { Feed } from './data';
import type { Run, Session } from './run';
import { runStep } from './step';
import { after, inTurn, type Eventually } from './work';

/** The three ways to run a use case's steps. In each, the last step ends it if no earlier one has. */
export const orders = { sequence, firstOf, all } as Record<Order, (run: Run) => Eventually<Result>>;

function sequence(run: Run): Eventually<Result | undefined> {
  return inTurn(run.definition.steps, run, feedStep, advance);
}

function feedStep(run: Run, step: StepDefinition): Eventually<Result> {
  return runStep(run, step, run.last ? run.last.value : run.input);
}

function advance(run: Run, step: StepDefinition, result: Result): Result | undefined {
  if (result.status !== 'success') return result;
  const ends = result.flavour === 'finish' || isLast(run, step);
  gain(run, step, result, ends);
  if (result.flavour === 'finish') return { ...result, flavour: 'plain' };
  if (result.flavour !== 'nothing') run.last = result;
  return ends ? (run.last ?? result) : undefined;
}

function gain({ data, session }: Run, { inner }: StepDefinition, { value }: Result, ends: boolean): void {
  if (inner && !session.settings.middleware) return; // Its own steps have added it, unless a middleware answered for it.
  if (ends && data.isOutermost) return; // Only `andThen` could still read it, and takes it from the outcome.
  if (isPlainObject(value)) data.add({ ...value }); // A copy, as the next step is fed the object itself.
}

function firstOf(run: Run): Eventually<Result | undefined> {
  return inTurn(
    run.definition.steps,
    run,
    (_, step) => runApart(run, step, run.safe),
    (_, step, { result, added }) => {
      if (result.status !== 'success') return result.type === 'exception' || isLast(run, step) ? result : undefined;
      for (const values of added) run.data.add(values);
      gain(run, step, result, true);
      return result;
    },
  );
}

function all(run: Run): Eventually<Result | undefined> {
  const outcomes: Settled[] = [];
  // A throw that `all` made safe would pass for one member's outcome, in a call that succeeds.
  return inTurn(
    run.definition.steps,
    run,
    (_, step) => runApart(run, step, false),
    (_, step, { result, branch }) => {
      outcomes.push(new Settled(result, branch));
      return isLast(run, step) ? run.result('success', 'ok', outcomes) : undefined;
    },
  );
}

/** Runs a member on a copy of the data, so that its siblings see nothing of what it adds. */
function runApart(
  run: Run,
  step: StepDefinition,
  safe: boolean,
): Eventually<{ result: Result; branch: Session; added: object[] }> {
  const branch = run.session.branch(run);
  const inherited = branch.data.layers.length;
  const ended = runStep(run, step, run.input, (_run, inner, { values }) =>
    branch.perform(inner, new Feed(branch.data, values), safe),
  );
  return after(ended, (result) => ({ result, branch, added: branch.data.layers.slice(inherited) }));
}

function isLast({ definition: { steps } }: Run, step: StepDefinition): boolean {
  return step === steps[steps.length - 1];
}
