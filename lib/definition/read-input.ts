import { declarationsOf, prototypeMember } from '../attributes/declarations';
import { readerOf } from '../conversion/object-reader';
import { shapeOf } from '../attributes/shape';
import { decoratedProperties } from '../attributes/transformer';
import { isConstructor, sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, type Faults } from '../outcome/definition-error';
import { rulesOf } from '../validation/rules';
import { isStandardSchema, listSchema } from '../validation/standard-schema';
import type { ClassInput, InputDefinition } from './definition';
import { withInputOptions, type InputOptions } from './input-options';
import { classOfField } from './read-members';
import { optionsOf, type Mark, type MemberRecord } from './records';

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
  const { argument, options } = input.mark;
  const named =
    typeof argument === 'function' && !isConstructor(argument) && !isStandardSchema(argument) ? argument() : argument;
  const sourceOf = (argument: unknown): unknown =>
    isStandardSchema(argument) ? argument : classOfField(place, input.name, { ...input.mark, argument });
  const plain = inputFrom(Array.isArray(named) ? named.map(sourceOf) : sourceOf(named), place);
  return withInputOptions(plain, options as InputOptions, optionsOf(type), place);
}

/** An input class, a schema or a list of either, as `@Input` and a flow's option `input` take them. */
export function inputFrom(source: unknown, place: string): InputDefinition {
  if (Array.isArray(source) && source.length === 1 && !Array.isArray(source[0])) {
    const item = inputFrom(source[0], place);
    return item.form === 'schema'
      ? { form: 'schema', schema: listSchema(item.schema) }
      : { ...(item as ClassInput), list: true };
  }
  if (isConstructor(source) && shapeOf(source).fields.length > 0) return { form: 'class', reader: readerOf(source) };
  // nestjs-zod keeps the schema of its classes in a static property.
  const schema = [source, isConstructor(source) && Object(source).schema].find(isStandardSchema);
  if (schema) return { form: 'schema', schema };
  if (isConstructor(source)) return { form: 'class', reader: readerOf(source) };
  throw new DefinitionError(`${place}: the input is ${sortOf(source)}. Pass a class, [TheClass] or a Standard Schema.`);
}

function strayAdvice(mark: Mark | undefined, isMethod: boolean): string {
  if (mark === undefined && !isMethod)
    return 'it has rules or transforms but is no attribute, so they would never run. Add @Attribute().';
  if (mark && mark.decorator !== '@Step')
    return `a rule or transform cannot stand beside ${mark.decorator}. Move it to an attribute.`;
  return "it has a decorator of class-validator. If it is @Validate, import Validate from 'casework' instead; other rules go on an attribute.";
}
