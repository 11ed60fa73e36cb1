import { isObject } from '../kind/guards';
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

/** The standard gives an issue no code. */
export function issuesOf({ issues }: SchemaResult): Issue[] {
  if (issues?.length === 0) return [{ path: '', code: 'rejected', message: 'the input is not valid' }];
  return (issues ?? []).map(({ message, path = [] }) => ({
    path: Array.from(path, (segment) => String(isObject(segment) ? segment.key : segment)).join('.'),
    code: 'rejected',
    message,
  }));
}
