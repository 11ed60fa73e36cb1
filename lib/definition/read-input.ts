import { declarationsOf, prototypeMember } from '../attributes/declarations';
import { readerOf } from '../conversion/object-reader';
import { shapeOf, shapesWithin, type Shape } from '../attributes/shape';
import { decoratedProperties } from '../attributes/transformer';
import { isConstructor, sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, type Faults } from '../outcome/definition-error';
import { rulesOf } from '../validation/rules';
import { isStandardSchema } from '../validation/standard-schema';
import type { InputDefinition } from './definition';
import { classOfField } from './read-members';
import type { Mark, MemberRecord } from './records';

export const UNTOUCHED: InputDefinition = { form: 'untouched' };

/** How a class takes its input: by its own attributes, by `@Input`, or untouched. */
export function inputOfClass(type: Class, members: ReadonlyMap<string, MemberRecord>, faults: Faults): InputDefinition {
  const attributes = declarationsOf(type);
  const inputs = [...members].flatMap(([name, { marks }]) =>
    marks.flatMap((mark) => (mark.decorator === '@Input' ? [{ name, mark }] : [])),
  );

  for (const name of attributes.keys()) {
    if (name === 'input' || name === 'result')
      faults.add(`${type.name}.${name}: "${name}" is a reserved name. Give the attribute another.`);
    else if (members.get(name)?.marks.length)
      faults.add(`${type.name}.${name}: an attribute cannot have another role too. Keep one decorator.`);
  }
  const strays = [...rulesOf(type).keys(), ...decoratedProperties(type)].filter((name) => !attributes.has(name));
  for (const name of strays)
    faults.add(
      `${type.name}.${name}: ${strayAdvice(members.get(name)?.marks[0], prototypeMember(type, name)?.value !== undefined)}`,
    );

  const [input] = inputs;
  if (input === undefined)
    return attributes.size === 0 || strays.length > 0 ? UNTOUCHED : { form: 'attributes', reader: readerOf(type) };
  const place = `${type.name}.${input.name}`;
  if (attributes.size > 0)
    throw new DefinitionError(
      `${place}: a use case has @Input or attributes, not both. Move the attributes into the input class.`,
    );
  if (inputs.some(({ name }) => name !== 'input'))
    throw new DefinitionError(`${place}: there can be one @Input, on a field named "input". Rename it.`);
  const { argument } = input.mark;
  return inputFrom(isStandardSchema(argument) ? argument : classOfField(place, input.name, input.mark), place);
}

/** An input class or a schema, as `@Input` and a flow's option `input` take them. */
export function inputFrom(source: unknown, place: string): InputDefinition {
  if (isConstructor(source) && !(isStandardSchema(source) && shapeOf(source).fields.length === 0))
    return { form: 'class', reader: readerOf(source) };
  if (isStandardSchema(source)) return { form: 'schema', schema: source };
  throw new DefinitionError(`${place}: the input is ${sortOf(source)}. Pass a class or a Standard Schema.`);
}

export function shapesOfInput(input: InputDefinition): Shape[] {
  return 'reader' in input ? shapesWithin(input.reader.shape) : [];
}

function strayAdvice(mark: Mark | undefined, isMethod: boolean): string {
  if (mark === undefined && !isMethod)
    return 'it has rules or transforms but is no attribute, so they would never run. Add @Attribute().';
  if (mark && mark.decorator !== '@Step')
    return `a rule or transform cannot stand beside ${mark.decorator}. Move it to an attribute.`;
  return "it has a decorator of class-validator. If it is @Validate, import Validate from 'casework' instead; other rules go on an attribute.";
}
