import type { JsonSchema } from '../../index';
import { usualForm } from '../../internal';

/** The keywords that mean the same in OpenAPI 3.0, and hold no schema. */
const KEPT = new Set(
  `title description format default enum required pattern readOnly writeOnly deprecated uniqueItems multipleOf
   minimum maximum minLength maxLength minItems maxItems minProperties maxProperties`.split(/\s+/),
);

interface Property {
  readonly schema: JsonSchema | undefined;
  readonly required: boolean;
}

export interface Surroundings {
  refer(reference: string): JsonSchema;
  /** Has the last word on each property, once it is converted. */
  annotate(original: JsonSchema, property: Property & { schema: JsonSchema }): Property;
}

/** A JSON Schema in the dialect of OpenAPI 3.0, which Nest writes by default. */
export function toOpenApi(given: JsonSchema | boolean, around: Surroundings): JsonSchema {
  if (typeof given === 'boolean') return given ? {} : { not: {} };
  const schema = usualForm(given);
  const choices = schema.anyOf ?? (schema.oneOf as JsonSchema[] | undefined);
  const inner = (child: JsonSchema | boolean): JsonSchema => toOpenApi(child, around);
  const converted: JsonSchema = {
    ...Object.fromEntries(Object.entries(schema).filter(([keyword]) => KEPT.has(keyword))),
    ...('const' in schema && { enum: [schema.const] }),
    ...(Array.isArray(schema.examples) && schema.examples.length > 0 && { example: schema.examples[0] }),
    ...(schema.$ref !== undefined && around.refer(schema.$ref)),
    ...childrenOf(schema, inner),
    ...typeOf(schema),
  };
  const all = [...(schema.allOf ?? []).map(inner), ...openBoundsOf(schema)];
  if (all.length > 0) converted.allOf = all;
  const whole = schema.properties ? withProperties(converted, schema.properties, around) : converted;
  return besideReference(choices ? withChoices(whole, choices.map(inner)) : whole);
}

function withProperties(
  { required = [], ...schema }: JsonSchema,
  originals: Record<string, JsonSchema>,
  around: Surroundings,
): JsonSchema {
  const properties: [string, JsonSchema][] = [];
  const needed = new Set(required);
  for (const [key, original] of Object.entries(originals)) {
    const property = around.annotate(original, { schema: toOpenApi(original, around), required: needed.has(key) });
    if (property.schema) properties.push([key, besideReference(property.schema)]);
    if (property.required) needed.add(key);
  }
  return { ...schema, properties: Object.fromEntries(properties), ...(needed.size > 0 && { required: [...needed] }) };
}

/** In OpenAPI 3.0, whatever stands beside a `$ref` is ignored. */
function besideReference(schema: JsonSchema): JsonSchema {
  const { $ref, allOf = [], ...rest } = schema;
  if ($ref === undefined || Object.keys(schema).length === 1) return schema;
  return { ...rest, allOf: [{ $ref }, ...allOf] };
}

function typeOf({ type }: JsonSchema): JsonSchema {
  const types = [type ?? []].flat();
  const [first, ...others] = types.filter((each) => each !== 'null');
  if (first === undefined) return types.length > 0 ? { enum: [null] } : {};
  return others.length > 0 ? {} : { type: first, ...(types.includes('null') && { nullable: true }) };
}

function childrenOf(schema: JsonSchema, inner: (child: JsonSchema | boolean) => JsonSchema): JsonSchema {
  const { type, additionalProperties: more, patternProperties, items = {}, prefixItems, not } = schema;
  const children: JsonSchema = {};
  if (more !== undefined && !patternProperties) children.additionalProperties = more && inner(more);
  if ([type].flat().includes('array')) children.items = prefixItems ? {} : inner(items);
  if (not) children.not = inner(not);
  return children;
}

/** `exclusiveMinimum` is a flag in OpenAPI 3.0 and a number in 3.1. This form is valid in both. */
function openBoundsOf({ exclusiveMinimum: above, exclusiveMaximum: below }: JsonSchema): JsonSchema[] {
  return Object.entries({ minimum: above, maximum: below })
    .filter(([, limit]) => typeof limit === 'number')
    .map(([keyword, limit]) => ({ [keyword]: limit, not: { enum: [limit] } }));
}

/** "This or null" becomes this, `nullable`. */
function withChoices(schema: JsonSchema, choices: JsonSchema[]): JsonSchema {
  const [only, ...others] = choices.filter((choice) => JSON.stringify(choice) !== '{"enum":[null]}');
  if (choices.length !== 2 || others.length > 0 || !(only?.type ?? only?.$ref)) return { ...schema, anyOf: choices };
  if (only?.$ref) return { ...schema, ...only, type: 'object', nullable: true };
  return { ...only, ...(only?.enum && { enum: [...only.enum, null] }), ...schema, nullable: true };
}
