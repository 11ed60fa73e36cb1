import type { Definition } from '../../definition/definition';
import { OutcomeImpl, type Result } from '../../outcome/outcome';
import type { Run } from '../run';
import { after, afterTrying, inTurn, orThrow, type Eventually } from '../wait';
import type { Step } from './sequence';

/** One member on a copy of the data, so that its siblings see nothing of what it adds. */
export class Branch {
  readonly run: Run;
  private readonly inherited: number;

  constructor(
    private readonly flow: Run,
    private readonly step: Step,
    changes: Partial<Run> = {},
  ) {
    const data = flow.data.fork();
    const execution = flow.execution.branch(flow, step.member.inner as Definition, data);
    flow.at(step.member.name, flow.input);
    this.run = flow.with({ execution, data, ...changes });
    this.inherited = data.layers.length;
  }

  start(): Eventually<Result> {
    return this.step.stage(this.run, this.run.input);
  }

  /** Adds its transitions to the flow's. */
  report(): void {
    this.run.execution.report();
  }

  /** Adds to the flow's data what it has added to its own. */
  keep(): void {
    for (const values of this.run.data.layers.slice(this.inherited)) this.flow.data.add(values);
  }
}

export function firstOf(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
  return inTurn(
    steps,
    run,
    (_, step) => take(new Branch(run, step)),
    ([branch, result], _, { isLast }) => {
      if (result.status === 'success') branch.keep();
      return result.status === 'success' || result.type === 'exception' || isLast ? result : undefined;
    },
  );
}

export function all(run: Run, steps: readonly Step[]): Eventually<Result | undefined> {
  const outcomes: OutcomeImpl[] = [];
  const taken = inTurn(
    steps,
    run,
    // A throw that `all` made safe would pass for one member's outcome, in a call that succeeds.
    (_, step) => take(new Branch(run, step, { safe: false })),
    ([branch, result]) => void outcomes.push(new OutcomeImpl(result, branch.run.execution)),
  );
  return after(taken, () => run.result('success', 'ok', outcomes));
}

function take(branch: Branch): Eventually<[Branch, Result]> {
  return afterTrying(
    () => branch.start(),
    (ended): [Branch, Result] => {
      branch.report();
      return [branch, orThrow(ended)];
    },
  );
}
