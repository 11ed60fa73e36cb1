// Where Casework's own reading of a DTO differs from the two libraries' without any error to show it.
import type { Field, Shape } from '../../attributes/shape';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { rulesOf } from '../../validation/rules';
import { definitionsWithin, type InputDefinition, type StepDefinition } from '../definition';

export function dtoWarnings(
  useCase: Class,
  input: InputDefinition,
  steps: readonly StepDefinition[],
  shapes: readonly Shape[],
): Warning[] {
  if (input.form !== 'class') return [];
  if (input.pipes)
    return shapes.flatMap(({ fields }) => fields.filter(({ declared }) => declared).slice(0, 1)).map(unchecked);
  const inner = steps.flatMap((step) => (step.inner ? definitionsWithin(step.inner) : []));
  const asked = [...steps, ...inner.flatMap((each) => each.steps)]
    .flatMap(({ validators }) => validators)
    .flatMap((validator) => (validator.form === 'rules' ? validator.checker.groups : []));
  const fix = `To have it read as ValidationPipe reads it, write @Input(${input.reader.shape.type.name}, { pipe: true }).`;

  return shapes
    .flatMap(({ type, fields }) => fields.flatMap((field) => (field.declared ? [] : differences(type, field, asked))))
    .map((difference) => ({ code: 'dtoDiffers', message: `${useCase.name}.input: ${difference} ${fix}` }));
}

/** class-validator knows an attribute's rules, and nothing else about it. */
function unchecked({ place }: Field): Warning {
  const message = `${place}: under "pipe", nothing checks that an @Attribute is given and is of its type. Remove "pipe", or write rules in its place.`;
  return { code: 'ignoredCheck', message };
}

function differences(owner: Class, { name, place, typeBesideTransform }: Field, asked: readonly string[]): string[] {
  const unasked = (rulesOf(owner).get(name) ?? []).flatMap(({ groups = [], always, type }) =>
    always || type === 'whitelistValidation' || groups.some((group) => asked.includes(group)) ? [] : groups,
  );
  return [
    unasked.length > 0 &&
      `${place} has a rule in the group "${[...new Set(unasked)].join('", "')}", which nothing asks for, so it never runs.`,
    typeBesideTransform &&
      `${place} has @Type beside @Transform. Its transform is given the raw value, where class-transformer gives it the converted one.`,
  ].filter((difference) => difference !== false);
}
