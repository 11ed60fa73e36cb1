import { shapeOf, shapesWithin, type Field } from '../attributes/shape';
import type { Definition } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { isUseCase } from '../definition/records';
import { isConstructor } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import type { StandardSchema } from '../validation/standard-schema';
import { AS_DECLARED, describeClass, ObjectDescriber, rebase } from '../json-schema/objects';
import { describeOutputs } from '../json-schema/outputs';
import { DRAFT } from '../json-schema/standard';
import type { Output } from '../output/output';
import type { JsonSchema, View } from '../json-schema/types';
import { anyOf } from '../json-schema/values';

export type { JsonSchema };

const TYPES_ONLY: View = { validate: false, rejectUnknown: false, certain: false, secret: false };

/**
 * The input of a use case, a flow or an input class as a JSON Schema of draft 2020-12, with the rules that it can
 * express. It never refuses JSON in the declared types that the engine accepts. Nested classes are in `$defs`.
 *
 * These rules are written, with `each` too:
 * - for types: `IsString`, `IsNumber`, `IsInt`, `IsBoolean`, `IsArray`, `IsObject`
 * - for any value: `Equals`, `NotEquals`, `IsIn`, `IsNotIn`, `IsEnum`, `IsNotEmpty`
 * - for numbers: `Min`, `Max`, `IsPositive`, `IsNegative`, `IsDivisibleBy`
 * - for texts: `Length`, `MinLength`, `MaxLength`, `Matches`, `Contains`, `NotContains`, `IsUUID`, `IsIP(4)`;
 *   `IsEmail`, `IsAlpha` and `IsAlphanumeric` without options
 * - for lists: `ArrayMinSize`, `ArrayMaxSize`, `ArrayNotEmpty`; `ArrayUnique` for scalars
 *
 * A pattern is left out if it has the flag `i`, `m`, `s` or `v`, or is invalid with `u`.
 *
 * @example
 * toJsonSchema(CreateRepository).required; // ['name', 'projectId']
 */
export function toJsonSchema(source: Class): JsonSchema {
  if (isInputClass(source)) return { $schema: DRAFT, ...describeClass(source) };
  const definition = definitionOf(source);
  const { name: title, description } = definition;
  const objects = new ObjectDescriber();
  const schema = describeInput(definition, objects);
  return objects.complete({ $schema: DRAFT, title, ...schema, ...(description !== undefined && { description }) });
}

function isInputClass(source: Class): boolean {
  if (!isConstructor(source) || isUseCase(source)) return false;
  if (shapesWithin(shapeOf(source))[0]?.fields.length) return true;
  throw new DefinitionError(`${source.name} has no input to describe. Give it @UseCase(), or fields with @Attribute.`);
}

/** For a use case that is a step, `supplied` has the names whose values do not come from the caller. */
function describeInput(definition: Definition, objects: ObjectDescriber, supplied?: readonly string[]): JsonSchema {
  const { name, input, validate, rejectUnknown } = definition;
  if ('reader' in input) {
    const knowsRules = input.form !== 'class' || !input.pipes?.outermost.choosesRules;
    const view = {
      ...AS_DECLARED,
      secrets: input.secrets,
      validate: validate && knowsRules,
      rejectUnknown: rejectUnknown && !supplied,
    };
    const described = objects.describe(input.reader.shape.type, view, without(supplied, input.reader.shape.fields));
    return input.form === 'class' && input.list ? { type: 'array', items: described } : described;
  }
  if (input.form === 'untouched') return describeMembers(definition, objects, supplied ?? []);
  if (!supplied) return describeStandard(input.schema, name);
  if (supplied.length > 0) return {};
  return { $ref: objects.define(name, (address) => rebase(describeStandard(input.schema, name), address)) };
}

/**
 * With no input of its own, a use case hands the caller's to the use cases among its steps. Only the first is sure to
 * judge it: a later one may get its values from an earlier one, and `all` succeeds even when its members fail.
 */
function describeMembers(definition: Definition, objects: ObjectDescriber, supplied: readonly string[]): JsonSchema {
  const { order, steps } = definition;
  if (!steps.some(({ inner }) => inner)) return {};
  const judges = order === 'firstOf' ? steps : order === 'sequence' ? steps.slice(0, 1) : [];
  const verdicts = judges.map(({ inner, values = {} }) =>
    inner ? describeInput(inner, objects, [...supplied, ...Object.keys(values)]) : {},
  );
  const certain = verdicts.length > 0 ? anyOf(verdicts) : {};

  const others = new Map<string, JsonSchema[]>();
  for (const [owner, field] of fieldsWithin(definition, supplied)) {
    if (Object.hasOwn(certain.properties ?? {}, field.key)) continue;
    const view = { ...TYPES_ONLY, secret: definition.secrets.has(field.name) };
    others.set(field.key, [...(others.get(field.key) ?? []), objects.describeField(owner, field, view)]);
  }
  const properties = Object.fromEntries([...others].map(([key, schemas]) => [key, anyOf(schemas)]));
  return { type: 'object', ...certain, properties: { ...certain.properties, ...properties } };
}

/** The attributes that the caller's input can reach. */
function fieldsWithin({ input, steps }: Definition, supplied: readonly string[]): [Class, Field][] {
  if ('reader' in input) {
    const { type, fields } = input.reader.shape;
    return without(supplied, fields).map((field) => [type, field]);
  }
  if (input.form === 'schema') return [];
  return steps.flatMap(({ inner, values = {} }) =>
    inner ? fieldsWithin(inner, [...supplied, ...Object.keys(values)]) : [],
  );
}

function without(names: readonly string[] | undefined, fields: readonly Field[]): Field[] {
  return fields.filter(({ name, computed }) => !computed && !names?.includes(name));
}

/** A schema describes itself if it is also a Standard JSON Schema. Otherwise nothing is known about it. */
function describeStandard(schema: StandardSchema, useCase: string): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchema['~standard'] & {
    jsonSchema?: { input(options: object): JsonSchema };
  };
  // By default zod gives up on the whole schema when it meets a Date or a BigInt.
  const libraryOptions = vendor === 'zod' ? { unrepresentable: 'any' } : undefined;
  try {
    const { $schema: _, ...described } = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }) ?? {};
    return described;
  } catch (cause) {
    const reason = Object(cause).message;
    throw new DefinitionError(`${useCase}: ${vendor} cannot write its input as JSON Schema: ${reason}`, { cause });
  }
}

/** The JSON of a success, if the use case declares it. Each class, the outermost too, is in `$defs`. */
export function outputSchemaOf(useCase: Class): JsonSchema | undefined {
  const outputs = outputsOf(definitionOf(useCase));
  return outputs && describeOutputs(outputs);
}

/** A flow with no output of its own succeeds as its last member does, and a `firstOf` as any of them. */
function outputsOf({ output, isFlow, order, steps }: Definition): Output[] | undefined {
  if (output) return [output];
  const last = !isFlow ? [] : order === 'firstOf' ? steps : order === 'sequence' ? steps.slice(-1) : [];
  const outputs = last.map(({ inner }) => inner && outputsOf(inner));
  return last.length > 0 && outputs.every((each) => each !== undefined) ? outputs.flat() : undefined;
}
