import type { JsonSchema } from './types';

/**
 * `toJsonSchema` also admits the odd texts that the engine takes, such as a padded one. A person or a model that reads
 * a schema wants the usual form: `maxLength: 64`. This changes one schema, and none inside it.
 */
export function usualForm(schema: JsonSchema): JsonSchema {
  const { anyOf, ...rest } = schema;
  const isHedged = [schema.type].flat().includes('string') && Object.keys(anyOf?.at(-1) ?? {}).join() === 'pattern';
  const usual = isHedged ? { ...rest, ...anyOf?.[0] } : schema;
  const { pattern, ...others } = usual;
  return pattern === '\\S' ? { minLength: 1, ...others } : usual;
}

/** The same, at every depth. */
export function inUsualForm(given: JsonSchema): JsonSchema {
  const schema = { ...usualForm(given) };
  for (const keyword of ['properties', '$defs'] as const) {
    const entries = Object.entries(schema[keyword] ?? {}).map(([key, child]) => [key, within(child)]);
    if (schema[keyword]) schema[keyword] = Object.fromEntries(entries);
  }
  for (const keyword of ['anyOf', 'allOf'] as const) if (schema[keyword]) schema[keyword] = schema[keyword].map(within);
  for (const keyword of ['items', 'additionalProperties'] as const)
    if (schema[keyword]) schema[keyword] = within(schema[keyword] as JsonSchema);
  return schema;
}

/** A schema may be `true` or `false`. */
function within(child: JsonSchema): JsonSchema {
  return typeof child === 'object' && !Array.isArray(child) ? inUsualForm(child) : child;
}
