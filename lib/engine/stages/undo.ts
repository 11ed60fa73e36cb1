import type { Definition, StepDefinition } from '../../definition/definition';
import { foreignResult } from '../../definition/warnings/foreign';
import { EndingImpl } from '../../outcome/ending';
import { OutcomeImpl, type Result } from '../../outcome/outcome';
import { warn } from '../../outcome/warning';
import { invoke } from '../call';
import { countUndo } from '../keys';
import type { Undo } from '../ledger';
import type { Run } from '../run';
import type { Planner, Stage } from '../stage';
import { after, type Eventually } from '../wait';

/** What a step does. A use case takes `values` and the data; a method or a command takes `value`. */
export type Action = (run: Run, value: unknown, values: object | undefined) => Eventually<Result>;

/** A step that has completed, and can be taken back. */
export class CompletedStep implements Undo {
  constructor(
    readonly run: Run,
    readonly member: StepDefinition,
    /** What the step returned; or what it was fed, if it returned nothing. */
    readonly value: unknown,
    private readonly stage: Stage,
  ) {}

  perform(): Eventually<Result> {
    const { run, member } = this;
    return after(this.stage(run, this.value), (result) => {
      if (result.status !== 'success') return result;
      const stored = countUndo(run.execution.keys, { outer: run.place, name: member.id });
      return after(run.awaited(stored, 'the store of keys'), () => result);
    });
  }
}

/** Makes a step that has an undo enter it in the ledger, once it has succeeded. */
export function undoable(act: Action, definition: Definition, member: StepDefinition, planner: Planner): Action {
  const { name, undo: method, collaborator } = member;
  if (method === undefined && collaborator === undefined) return act;
  const targetOf = (run: Run): Run['instance'] =>
    method === undefined && collaborator ? run.collaborator(collaborator) : run.instance;

  const undo: Stage = (run, value) => {
    const returned = invoke(run, targetOf(run), method ?? 'undo', value, name);
    const ended = run.awaited(returned, `the undo of ${definition.name}.${name}`);
    return after(ended, (answer) => {
      const foreign = foreignResult(`${definition.type.name}.${method ?? `${name}.undo`}`, answer);
      if (foreign) warn(definition.type, foreign); // It is too late to refuse it.
      return { ...verdictOf(answer, run), member: name };
    });
  };
  const stage = planner.wrap(undo, { kind: 'undo', definition, member });

  return (run, value, values) => {
    const ended = act(run, value, values);
    if (method === undefined && typeof targetOf(run).undo !== 'function') return ended;
    return after(ended, (result) => {
      if (result.status === 'success')
        run.ledger.owe(new CompletedStep(run, member, result.says === 'nothing' ? value : result.value, stage));
      return result;
    });
  };
}

/** An undo or an effect may say that it failed by an ending, as a step does. Whatever else it returns is dropped. */
export function verdictOf(returned: unknown, run: Run): Result {
  if (returned instanceof OutcomeImpl) return OutcomeImpl.open(returned).result;
  return returned instanceof EndingImpl
    ? run.result(returned.status, returned.type, returned.value)
    : run.result('success', 'ok', undefined);
}
