import type { Class } from '../kind/types';
import type { WarningCode } from '../outcome/warning';
import type { Issue } from '../validation/findings';
import type { StandardSchema } from '../validation/standard-schema';
import type { OutputSource } from './result-types';

/** The third argument of every pre-condition, step, builder, validator and undo. */
export interface Call<Transaction = unknown, Input = unknown> {
  /** The use case's input, converted and frozen. */
  readonly input: Input;
  /** The input, with every plain object that a step has given so far. */
  readonly data: Readonly<Record<string, unknown>>;
  /** The caller's signal, if there is one. An undo never has one. */
  readonly signal: AbortSignal | undefined;
  /** The driver's handle while a transaction is open, else `undefined`. */
  readonly transaction: Transaction;
  /** Holds an effect back until the outermost call has succeeded and committed, and otherwise drops it. */
  readonly afterCommit: (effect: () => unknown) => void;
}

/** The options of `@UseCase`. A subclass inherits all but `name` and `description`. */
export interface UseCaseOptions {
  /** What traces, queues and messages call it. The default is the name of the class. */
  readonly name?: string;
  /** What it does, for `explain`, JSON Schema and Swagger. */
  readonly description?: string;
  /** Turns a throw into a failure of type `'exception'`. */
  readonly safe?: boolean;
  /** `false` skips the rules of the attributes. Their types are still enforced. */
  readonly validate?: boolean;
  /** What becomes of a key that no attribute declares, at any depth. The default is `'strip'`. */
  readonly unknownKeys?: 'strip' | 'reject';
  /** Runs the steps in the engine's transaction. An object is handed to the engine's `transaction` function. */
  readonly transaction?: boolean | object;
  /** The warnings whose cause is meant here. They are neither emitted nor refused under `strict`. */
  readonly allow?: readonly WarningCode[];
}

/** The options of `flow`, `firstOf` and `all`. */
export interface FlowOptions extends UseCaseOptions {
  /** The whitelist: an input class or a Standard Schema. Without it, any key reaches any member. */
  readonly input?: Class | StandardSchema;
  /** What a success holds, as `@Output` declares it for a class. */
  readonly output?: OutputSource;
}

// Written as methods, so that a function which names narrower parameter types fits too.
interface Callbacks {
  build(value: unknown, context: unknown, call: Call): unknown;
  validate(value: unknown, context: unknown, call: Call): Found | PromiseLike<Found>;
}

type Found = readonly Issue[] | null | undefined | void;

/** The options of `@Step`. */
export interface StepOptions {
  /** Makes the value that the validators and the step receive: a function, or a class with `build`. */
  readonly builder?: Callbacks['build'] | Class<{ build(...args: never[]): unknown }>;
  /** The name of a private method that undoes this step when a later one fails. */
  readonly undo?: string;
  /** For a step that is a use case: values that win over `data`, for this step only. */
  readonly with?: object;
}

/** What `@Validate` accepts: a class with rules or with `validate`, a function, a Standard Schema, or `{ groups }`. */
export type Validator = Class | Callbacks['validate'] | StandardSchema | { readonly groups: readonly string[] };

export const USE_CASE_OPTIONS: readonly (keyof UseCaseOptions)[] = [
  'name',
  'safe',
  'validate',
  'unknownKeys',
  'transaction',
  'allow',
  'description',
];
export const STEP_OPTIONS: readonly (keyof StepOptions)[] = ['builder', 'undo', 'with'];
