import type { Definition, StepDefinition } from '../../definition/definition';
import { foreignResult } from '../../definition/warnings/foreign';
import { Verdict } from '../../definition/grant';
import { refusingBuilder } from '../../definition/warnings/ignored-checks';
import { isPlainObject, sortOf } from '../../kind/guards';
import { DefinitionError } from '../../outcome/definition-error';
import { EndingImpl } from '../../outcome/ending';
import { OutcomeImpl, type Result } from '../../outcome/outcome';
import type { Warning } from '../../outcome/warning';
import { invoke } from '../call';
import type { Methods } from '../container';
import { Feed, frozenSnapshot } from '../data';
import { Run } from '../run';
import type { Planner, Stage } from '../stage';
import { after, type Eventually } from '../wait';
import { undoable, type Action } from './undo';
import { runValidators } from './validators';

/** One step: its builder, its validators, and then the method, command or use case itself. */
export function step(definition: Definition, member: StepDefinition, planner: Planner): Stage {
  const { name, place, inner, validators } = member;
  const act = undoable(
    inner ? useCase(inner, member, planner) : method(definition, member, planner),
    definition,
    member,
    planner,
  );

  const validated = (run: Run, value: unknown, built: boolean): Eventually<Result> => {
    const values = inner && built ? { ...builtValues(place, value), ...member.values } : member.values;
    run.at(name, inner && !built ? frozenSnapshot(run.data.under(values), run.execution.secrets) : value);
    return after(runValidators(run, member, run.received), (refusal) => refusal ?? act(run, value, values));
  };

  const validatedAsBuilt = (value: unknown, run: Run): Eventually<Result> => {
    if (value instanceof EndingImpl && value.status === 'failure') run.warn(refusingBuilder(place));
    return validated(run, value, true);
  };

  const prepared: Stage = (run, fed) => {
    const builder = builderOf(run, member);
    if (builder === undefined) return validators.length > 0 ? validated(run, fed, false) : act(run, fed, member.values);
    return after(run.awaited(invoke(run, builder, 'build', fed), `the builder of ${place}`), validatedAsBuilt, run);
  };

  const stage = planner.wrap(prepared, { kind: 'step', definition, member });
  return (run, fed) => {
    run.begin(name, fed);
    return stage(run, fed);
  };
}

function useCase(inner: Definition, { id }: StepDefinition, planner: Planner): Action {
  const stage = planner.stageOf(inner);
  // A use case inside a safe one is safe too, so that the outcome names the member that threw.
  return (run, _value, values) =>
    stage(
      new Run(inner, run.execution, run, new Feed(run.data, values), run.safe || inner.safe, {
        outer: run.place,
        name: id,
      }),
    );
}

function method(definition: Definition, member: StepDefinition, planner: Planner): Action {
  const { name, place, collaborator } = member;
  const interpret = (returned: unknown, run: Run): Result => {
    const foreign = foreignResult(place, returned);
    return foreign ? warnOf(foreign, returned, run) : resultOf(returned, run);
  };
  const warnOf = (foreign: Warning, returned: unknown, run: Run): Result => {
    try {
      run.warn(foreign);
    } catch (refusal) {
      // The step has done its work all the same, so its undo is owed.
      void undoable(() => resultOf(returned, run), definition, member, planner)(run, returned, undefined);
      throw refusal;
    }
    return resultOf(returned, run);
  };
  return (run, value) => {
    const returned = collaborator
      ? invoke(run, run.collaborator(collaborator), 'execute', value)
      : invoke(run, run.instance, name, value);
    return after(run.awaited(returned, place), interpret, run);
  };
}

function resultOf(returned: unknown, run: Run): Result {
  if (returned === undefined) return run.record('success', 'ok', undefined, 'nothing');
  if (returned instanceof EndingImpl)
    return run.record(returned.status, returned.type, returned.value, EndingImpl.says(returned));
  if (returned instanceof Verdict)
    throw new DefinitionError(
      `${run.definition.name}.${run.member}: ${returned.verb}() is for pre-conditions. Make it a @PreCondition(), or return a value or a failure().`,
    );
  if (!(returned instanceof OutcomeImpl)) return run.record('success', 'ok', returned);

  // Another call's outcome: the step ends that way, and it is still the inner use case that ended it.
  const { result, origin } = OutcomeImpl.open(returned);
  run.execution.secrets.include(origin.secrets);
  run.record(result.status, result.type, result.value);
  return result;
}

function builderOf(run: Run, { builder, collaborator }: StepDefinition): Methods | undefined {
  if (builder) return typeof builder === 'function' ? { build: builder } : run.collaborator(builder);
  const command = collaborator && run.collaborator(collaborator);
  return typeof command?.build === 'function' ? command : undefined;
}

function builtValues(place: string, built: unknown): object {
  if (isPlainObject(built)) return built;
  throw new DefinitionError(
    `${place}: the builder gave ${sortOf(built)}. For a step that is a use case, it must give a plain object of values.`,
  );
}
