import type { ObjectChecker } from '../conversion/check-object';
import type { ObjectReader } from '../conversion/object-reader';
import type { Pipe } from '../conversion/pipe/pipe';
import type { Class } from '../kind/types';
import type { Warning } from '../outcome/warning';
import type { Output } from '../output/output';
import type { StandardSchema } from '../validation/standard-schema';
import type { StepCall } from './call';
import type { Order, Predicate } from './records';

export type MemberFunction = (value: unknown, context: unknown, call: StepCall) => unknown;

export interface Retry {
  readonly attempts: number;
  readonly delay: number | undefined;
  readonly maxDelay: number;
  readonly on: ((error: unknown) => unknown) | undefined;
}

export interface Attempts {
  readonly retry: Retry | undefined;
  readonly timeout: number | undefined;
}

/** A use case or flow, read once from its decorators and found free of faults. */
export interface Definition extends Attempts {
  readonly type: Class;
  readonly name: string;
  readonly description: string | undefined;
  readonly safe: boolean;
  readonly validate: boolean;
  readonly rejectUnknown: boolean;
  readonly transaction: boolean | 'savepoint' | object;
  /** A flow has no instance, and all its steps are use cases. */
  readonly isFlow: boolean;
  readonly order: Order;
  /** How many members of a `parallel` may be at work at once. */
  readonly concurrency: number;
  /** The condition of an `onlyIf`. */
  readonly predicate: Predicate | undefined;
  readonly input: InputDefinition;
  readonly output: Output | undefined;
  readonly preConditions: readonly PreConditionDefinition[];
  readonly steps: readonly StepDefinition[];
  /** What the container builds for each call, beside the use case itself. */
  readonly collaborators: readonly Collaborator[];
  /** The `@ValidatorConstraint` classes that its rules name. */
  readonly constraints: readonly Class[];
  /** The secret names of its own input, and of every use case inside it. */
  readonly secrets: ReadonlySet<string>;
  /** What is known to be amiss before any call. */
  readonly warnings: readonly Warning[];
}

export type InputDefinition = (
  | { readonly form: 'untouched' }
  | { readonly form: 'attributes'; readonly reader: ObjectReader }
  | ClassInput
  | { readonly form: 'schema'; readonly schema: StandardSchema }
) & {
  /** The option `secret` of `@Input`, with the keys that those fields have on the wire. */
  readonly secrets?: readonly string[];
};

export interface ClassInput {
  readonly form: 'class';
  readonly reader: ObjectReader;
  /** The input is a list of that class. */
  readonly list?: boolean;
  /** With these, the two libraries read the input, and `reader` only describes it. `inner` is for a use case that is a step. */
  readonly pipes?: { readonly outermost: Pipe; readonly inner: Pipe };
}

export interface Collaborator {
  /** Its position among the definition's collaborators, and so among a call's instances of them. */
  readonly slot: number;
  readonly type: Class;
  readonly place: string;
  readonly method: 'satisfied' | 'execute' | 'build' | 'validate';
  /** The use case's field that holds it. */
  readonly field: string | undefined;
  /** The class fills that field itself, so the container need not be able to build it. */
  readonly handBuilt: boolean;
}

export interface PreConditionDefinition {
  readonly name: string;
  /** `UseCase.member`, for messages. */
  readonly place: string;
  /** There is none for a method. */
  readonly collaborator: Collaborator | undefined;
}

export interface StepDefinition extends PreConditionDefinition, Attempts {
  /** Its name; with a count, when a flow has the same use case twice. */
  readonly id: string;
  readonly inner: Definition | undefined;
  readonly values: object | undefined;
  readonly builder: MemberFunction | Collaborator | undefined;
  readonly validators: readonly ValidatorDefinition[];
  readonly undo: string | undefined;
}

export type ValidatorDefinition = { readonly name: string } & (
  | {
      readonly form: 'rules';
      readonly type: Class | undefined;
      readonly groups: readonly string[];
      readonly checker: ObjectChecker;
    }
  | { readonly form: 'attributes'; readonly type: Class }
  | { readonly form: 'service'; readonly collaborator: Collaborator }
  | { readonly form: 'function'; readonly validate: MemberFunction }
  | { readonly form: 'schema'; readonly schema: StandardSchema }
);

/** The definition and every one inside it, each once. */
export function definitionsWithin(definition: Definition): Definition[] {
  const found = new Set([definition]);
  for (const { steps } of found) for (const { inner } of steps) if (inner) found.add(inner);
  return [...found];
}
