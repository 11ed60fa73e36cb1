import type { Definition, StepDefinition } from '../definition/definition';
import type { Order } from '../definition/records';
import { isPlainObject } from '../kind/guards';
import { Settled, type Result } from '../outcome/outcome';
import { Feed, type Data } from './data';
import type { Run, Session } from './run';
import { runStep, type RunInner } from './step';
import type { Work } from './work';

/** The three ways to run a use case's steps. */
export const orders: Record<Order, (run: Run, runInner: RunInner) => Work<Result>> = {
  *sequence(run, runInner) {
    const { steps } = run.definition;
    let last: Result | undefined;
    for (let index = 0; ; index++) {
      const step = steps[index] as StepDefinition;
      const result = yield* runStep(run, step, last ? last.value : run.input, runInner);
      if (result.status !== 'success') return result;
      // The steps of an inner use case have added their values themselves.
      if (step.inner === undefined && isPlainObject(result.value)) run.data.add(result.value);
      if (result.flavour === 'finish') return { ...result, flavour: 'plain' };
      if (result.flavour !== 'nothing') last = result;
      if (index === steps.length - 1) return last ?? result;
    }
  },

  *firstOf(run) {
    const { steps } = run.definition;
    for (let index = 0; ; index++) {
      const branch = run.session.branch(run);
      const inherited = branch.data.layers.length;
      const result = yield* runStep(run, steps[index] as StepDefinition, run.input, within(branch, run.safe));
      if (result.status === 'success') for (const values of branch.data.layers.slice(inherited)) run.data.add(values);
      if (result.status === 'success' || result.type === 'exception' || index === steps.length - 1) return result;
    }
  },

  *all(run) {
    const outcomes: Settled[] = [];
    for (const step of run.definition.steps) {
      const branch = run.session.branch(run);
      // A throw that `all` made safe would pass for one member's outcome, in a call that succeeds.
      outcomes.push(new Settled(yield* runStep(run, step, run.input, within(branch, false)), branch));
    }
    return run.result('success', 'ok', outcomes);
  },
};

/** Runs a member on a copy of the data, so that its siblings see nothing of what it adds. */
function within(branch: Session & { readonly data: Data }, safe: boolean): RunInner {
  return (_run: Run, inner: Definition, { values }: Feed) => branch.perform(inner, new Feed(branch.data, values), safe);
}
