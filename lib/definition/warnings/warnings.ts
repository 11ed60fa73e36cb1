import type { Shape } from '../../attributes/shape';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import type { Collaborator, Definition } from '../definition';
import { dtoWarnings } from './dto';
import { foreignSteps } from './foreign';
import { idleValidators } from './idle-validators';
import { ignoredChecks } from './ignored-checks';
import { ignoredOptions } from './ignored-options';

type Parts = Pick<Definition, 'input' | 'steps'>;

/** What a class shows to be amiss, though it can run. `shapes` are those of its input. */
export function warningsOf(
  type: Class,
  { input, steps }: Parts,
  collaborators: readonly Collaborator[],
  shapes: readonly Shape[],
): Warning[] {
  return [
    ...foreignSteps(type, steps),
    ...emptyInput(type, input),
    ...dtoWarnings(type, input, steps, shapes),
    ...ignoredChecks(type, steps, collaborators, shapes, 'pipes' in input),
    ...steps.flatMap(idleValidators),
    ...ignoredOptions(type, input, steps, shapes),
  ];
}

function emptyInput(type: Class, input: Parts['input']): Warning[] {
  if (input.form !== 'class' || input.reader.shape.fields.length > 0 || input.pipes?.outermost.keepsUnknownKeys)
    return [];
  const { name } = input.reader.shape.type;
  const message = `${type.name}.input: Casework sees no field in ${name}, so every body gives an empty input. Put @Attribute() or a rule on each field.`;
  return [{ code: 'emptyInput', message }];
}
