import { isObject, isThenable } from '../kind/guards';
import type { Issue } from './findings';

/** What zod, valibot, ArkType and others have in common: version 1 of Standard Schema. */
export interface StandardSchema<Input = unknown, Output = Input> {
  /** The standard's entry point. */
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

export type SchemaResult<Output = unknown> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof Object(value)['~standard']?.validate === 'function';
}

/** The schema of a list of these. */
export function listSchema(item: StandardSchema): StandardSchema {
  const standard = item['~standard'] as StandardSchema['~standard'] & {
    jsonSchema?: { input(options: object): object };
  };
  const join = (results: readonly SchemaResult[]): SchemaResult => {
    const issues = results.flatMap(({ issues = [] }, index) =>
      issues.map(({ message, path = [] }) => ({ message, path: [index, ...path] })),
    );
    const isGood = results.every((result) => result.issues === undefined);
    return isGood ? { value: results.map((result) => Object(result).value) } : { issues };
  };
  const validate = (input: unknown): SchemaResult | Promise<SchemaResult> => {
    if (!Array.isArray(input)) return { issues: [{ message: 'the input must be a list' }] };
    const results = Array.from(input, (each) => standard.validate(each));
    return results.some(isThenable) ? Promise.all(results).then(join) : join(results as SchemaResult[]);
  };
  const describe = (options: object): object => {
    const described = JSON.stringify(standard.jsonSchema?.input(options) ?? {});
    const { $schema: _, ...items } = JSON.parse(described.replaceAll('"$ref":"#', '"$ref":"#/items'));
    return { type: 'array', items };
  };
  const list = { version: 1, vendor: standard.vendor, validate, jsonSchema: { input: describe } } as const;
  return { '~standard': list };
}

/** The standard gives an issue no code. */
export function issuesOf({ issues }: SchemaResult): Issue[] {
  if (issues?.length === 0) return [{ path: '', code: 'rejected', message: 'the input is not valid' }];
  return (issues ?? []).map(({ message, path = [] }) => ({
    path: Array.from(path, (segment) => String(isObject(segment) ? segment.key : segment)).join('.'),
    code: 'rejected',
    message,
  }));
}
