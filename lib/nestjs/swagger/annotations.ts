import { Kind, type Class, type JsonSchema } from '../../index';
import type { DescribedField } from '../../internal';
import { isHidden, propertiesOf, typeIn, type Said } from './models';

/** What a property may refer to. */
export interface References {
  ofEnum(name: string, schema: JsonSchema): JsonSchema;
  ofModel(type: Class): JsonSchema;
}

/** Swagger's own options, which are no keywords of a schema. */
const OPTIONS = [
  'type',
  'isArray',
  'required',
  'selfRequired',
  'name',
  'link',
  'items',
  'enum',
  'enumName',
  'enumSchema',
];
const OF_ITEMS = ['format', 'pattern', 'minimum', 'maximum', 'minLength', 'maxLength'];
const BUILT_IN = new Map<unknown, JsonSchema>([
  [String, { type: 'string' }],
  [Number, { type: 'number' }],
  [Boolean, { type: 'boolean' }],
  [BigInt, { type: 'integer', format: 'int64' }],
  [Date, { type: 'string', format: 'date-time' }],
  [Array, { type: 'array', items: {} }],
  [Object, {}],
  [undefined, {}],
]);

/**
 * A property's schema with what `@ApiProperty` and the CLI plugin say. Their type counts only where Casework knows none,
 * and their `required` only for a DTO. A property that the plugin was told to hide has no schema, unless it is required.
 */
export function annotate(
  { schema, required }: { schema: JsonSchema; required: boolean },
  { owner, name, declared }: DescribedField,
  references: References,
): { schema: JsonSchema | undefined; required: boolean } {
  const said = propertiesOf(owner).get(name);
  if (said === undefined) return { schema: isHidden(owner, name) && !required ? undefined : schema, required };

  const theirs = typeOf(said, references);
  const keywords = Object.entries(said).filter(([key, value]) => !OPTIONS.includes(key) && value !== undefined);
  const merged = fill(schema, theirs, said.enumName !== undefined);
  const movesToItems = ([key]: [string, unknown]): boolean => merged.items !== undefined && OF_ITEMS.includes(key);
  if (merged.items) merged.items = { ...merged.items, ...Object.fromEntries(keywords.filter(movesToItems)) };
  return {
    schema: { ...merged, ...Object.fromEntries(keywords.filter((entry) => !movesToItems(entry))) },
    required: required || (!declared && said.required !== false && said.selfRequired !== false && !schema.nullable),
  };
}

function fill(ours: JsonSchema, theirs: JsonSchema, isNamed: boolean): JsonSchema {
  if (ours.type === 'array' && theirs.items) return { ...ours, items: fill(ours.items ?? {}, theirs.items, isNamed) };
  const { type, enum: values, not, ...notes } = ours;
  if (isNamed) return { ...notes, ...theirs };
  if (ours.$ref || ours.anyOf || ours.allOf) return { ...ours };
  if (type === undefined && values === undefined)
    return Object.keys(theirs).length > 0 ? { ...notes, ...theirs } : { ...ours };
  if (type === 'object' && theirs.$ref && !ours.properties) return { ...notes, ...theirs };
  const choices = theirs.enum && !values && { enum: ours.nullable ? [...theirs.enum, null] : theirs.enum };
  return {
    ...ours,
    ...choices,
    ...(type === 'number' && theirs.type === 'integer' && { type: 'integer' }),
    ...(not && { not }),
  };
}

function typeOf(said: Said, references: References): JsonSchema {
  const { type, isList } = typeIn(said);
  const items = said.items as JsonSchema | undefined;
  const listed = said.enum ?? items?.enum;
  const item = listed ? enumOf(listed, said, references) : (items ?? itemOf(type, references));
  return isList || items || type === 'array' ? { type: 'array', items: type === 'array' && !items ? {} : item } : item;
}

function enumOf(listed: unknown, { enumName, enumSchema }: Said, references: References): JsonSchema {
  const given = Object(typeof listed === 'function' ? listed() : listed);
  // A numeric enum also maps each value to its name.
  const values = Object.values(given).filter(
    (value) => Array.isArray(given) || typeof given[value as string] !== 'number',
  );
  const schema: JsonSchema = {
    type: values.some((each) => typeof each === 'string') ? 'string' : 'number',
    enum: values,
  };
  return typeof enumName === 'string' ? references.ofEnum(enumName, { ...Object(enumSchema), ...schema }) : schema;
}

function itemOf(type: unknown, references: References): JsonSchema {
  if (typeof type === 'string') return { type: type as 'string' };
  if (Kind.Object.is(type)) return { type: 'object', additionalProperties: true };
  return BUILT_IN.get(type) ?? (propertiesOf(type as Class).size > 0 ? references.ofModel(type as Class) : {});
}
