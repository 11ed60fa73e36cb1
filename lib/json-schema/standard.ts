import { isPlainObject } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import type { Issue } from '../validation/findings';
import type { SchemaResult, StandardSchema } from '../validation/standard-schema';
import type { JsonSchema } from './types';
import { inUsualForm } from './usual';

export const DRAFT = 'https://json-schema.org/draft/2020-12/schema';

/** A Standard Schema that is also a Standard JSON Schema. */
export interface StandardJsonSchema<Input = unknown, Output = Input> {
  /** The standards' entry point. */
  readonly '~standard': StandardSchema<Input, Output>['~standard'] & {
    readonly jsonSchema: Readonly<Record<'input' | 'output', (options: { readonly target: string }) => JsonSchema>>;
  };
}

type Face = StandardJsonSchema['~standard']['jsonSchema'];

/** The JSON Schema face, from schemas of draft 2020-12. */
export function faceOf(name: string, input: () => JsonSchema, output = input): Face {
  const writing =
    (describe: () => JsonSchema): Face['input'] =>
    ({ target }) => {
      const schema = { $schema: DRAFT, ...inUsualForm(describe()) };
      if (target === 'draft-2020-12') return schema;
      if (target === 'draft-07') return { ...inDraft7(schema), $schema: 'http://json-schema.org/draft-07/schema#' };
      throw new DefinitionError(
        `${name}: there is no JSON Schema for '${target}'. Ask for 'draft-2020-12' or 'draft-07'.`,
      );
    };
  return { input: writing(input), output: writing(output) };
}

/** That draft has other names for `$defs` and `prefixItems`, and ignores what stands beside a `$ref`. */
function inDraft7(schema: JsonSchema): JsonSchema {
  if (!isPlainObject(schema)) return schema;
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (keyword === 'properties' || keyword === '$defs')
      return [keyword, Object.fromEntries(Object.entries(value as object).map(([key, each]) => [key, inDraft7(each)]))];
    if (!/^(items|prefixItems|additionalProperties|not|(any|all|one)Of)$/.test(keyword)) return [keyword, value];
    return [keyword, Array.isArray(value) ? value.map(inDraft7) : inDraft7(value as JsonSchema)];
  });
  const { $defs, $ref, prefixItems, ...rest }: JsonSchema = Object.fromEntries(entries);
  if ($defs) rest.definitions = $defs;
  if (prefixItems) Object.assign(rest, { items: prefixItems }, 'items' in rest && { additionalItems: rest.items });
  if ($ref === undefined) return rest;
  const reference = { $ref: $ref.replaceAll('/$defs/', '/definitions/') };
  return Object.keys(rest).length === 0 ? reference : { ...rest, allOf: [reference, ...(rest.allOf ?? [])] };
}

/** The standard's verdict, whose paths are lists of keys. */
export function verdictOf<T>(value: T, errors: readonly Issue[]): SchemaResult<T> {
  if (errors.length === 0) return { value };
  const segmentsOf = (path: string): (string | number)[] =>
    path === '' ? [] : path.split('.').map((segment) => (/^\d+$/.test(segment) ? Number(segment) : segment));
  return { issues: errors.map(({ path, message }) => ({ message, path: segmentsOf(path) })) };
}
