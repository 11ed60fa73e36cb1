import { Kind, type JsonSchema } from '../../index';

/** The keywords that mean the same in OpenAPI 3.0, and hold no schema. */
const KEPT = new Set(
  `title description format default enum required pattern readOnly writeOnly deprecated uniqueItems multipleOf
   minimum maximum minLength maxLength minItems maxItems minProperties maxProperties`.split(/\s+/),
);

/**
 * A JSON Schema in the dialect of OpenAPI 3.0, which Nest writes by default. References are written out, since a route
 * has no way to add components; where a class contains itself, the inner one is any object.
 */
export function toOpenApi(root: JsonSchema): JsonSchema {
  function convert(given: JsonSchema | boolean, open: readonly string[]): JsonSchema {
    if (typeof given === 'boolean') return given ? {} : { not: {} };
    const { $ref, ...rest } = given;
    if ($ref !== undefined) {
      if (open.includes($ref)) return { type: 'object' };
      return convert({ ...targetOf($ref, root), ...rest }, [...open, $ref]);
    }

    const schema = inUsualForm(given);
    const choices = schema.anyOf ?? (schema.oneOf as JsonSchema[] | undefined);
    const inner = (child: JsonSchema | boolean): JsonSchema => convert(child, open);
    const converted: JsonSchema = {
      ...Object.fromEntries(Object.entries(schema).filter(([keyword]) => KEPT.has(keyword))),
      ...('const' in schema && { enum: [schema.const] }),
      ...childrenOf(schema, inner),
      ...typeOf(schema),
    };
    const all = [...(schema.allOf ?? []).map(inner), ...openBoundsOf(schema)];
    if (all.length > 0) converted.allOf = all;
    return choices ? withChoices(converted, choices.map(inner)) : converted;
  }
  return convert(root, ['#']);
}

function targetOf(reference: string, root: JsonSchema): JsonSchema {
  const keys = reference.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const target: unknown = keys.slice(1).reduce((parent: unknown, key) => Object(parent)[key], root);
  return Kind.Object.is(target) ? target : {};
}

/** `toJsonSchema` also admits the odd texts that the engine takes, such as a padded one. A reader wants the usual form. */
function inUsualForm(schema: JsonSchema): JsonSchema {
  const { anyOf, ...rest } = schema;
  const isHedged = [schema.type].flat().includes('string') && Object.keys(anyOf?.at(-1) ?? {}).join() === 'pattern';
  const usual = isHedged ? { ...rest, ...anyOf?.[0] } : schema;
  const { pattern, ...others } = usual;
  return pattern === '\\S' ? { minLength: 1, ...others } : usual;
}

function typeOf({ type }: JsonSchema): JsonSchema {
  const types = [type ?? []].flat();
  const [first, ...others] = types.filter((each) => each !== 'null');
  if (first === undefined) return types.length > 0 ? { enum: [null] } : {};
  return others.length > 0 ? {} : { type: first, ...(types.includes('null') && { nullable: true }) };
}

function childrenOf(schema: JsonSchema, inner: (child: JsonSchema | boolean) => JsonSchema): JsonSchema {
  const { type, properties, additionalProperties: more, patternProperties, items = {}, prefixItems, not } = schema;
  const children: JsonSchema = {};
  if (properties)
    children.properties = Object.fromEntries(Object.entries(properties).map(([key, child]) => [key, inner(child)]));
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
  if (choices.length !== 2 || others.length > 0 || only?.type === undefined) return { ...schema, anyOf: choices };
  return { ...only, ...(only.enum && { enum: [...only.enum, null] }), ...schema, nullable: true };
}
