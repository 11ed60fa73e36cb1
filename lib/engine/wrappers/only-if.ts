import { sortOf } from '../../kind/guards';
import { DefinitionError } from '../../outcome/definition-error';
import { frozenSnapshot } from '../data';
import type { Wrapper } from '../stage';
import { after } from '../wait';

/** Takes the steps of an `onlyIf` only when its predicate is true. */
export const onlyIf: Wrapper = (steps, { kind, definition }) => {
  const {
    name,
    predicate,
    steps: [member],
  } = definition;
  if (kind !== 'steps' || predicate === undefined || member === undefined) return steps;
  return (run) => {
    const data = frozenSnapshot(run.data, run.execution.secrets);
    run.at(member.name, data);
    return after(run.awaited(predicate(data, run.context), `the predicate of ${name}`), (answer) => {
      if (answer === true) return steps(run);
      if (answer !== false)
        throw new DefinitionError(`${name}: the predicate returned ${sortOf(answer)}. It must return a boolean.`);
      run.record('success', 'skipped', undefined);
      return run.result('success', 'ok', undefined, 'nothing');
    });
  };
};
