import type { Class } from '../kind/types';
import type { WarningCode } from '../outcome/warning';
import type { Issue } from '../validation/findings';
import type { StandardSchema } from '../validation/standard-schema';
import type { StepCall } from './call';
import type { OutputSource } from './result-types';

/** How often, and for how long, a step or a use case is tried. */
export interface AttemptOptions {
  /** Tries again after an exception. A number is `attempts`. */
  readonly retry?:
    | number
    | {
        /** How many attempts in all, the first included. */
        readonly attempts: number;
        /** Milliseconds before the second attempt, 50 by default. It doubles, and up to half is taken off by chance. */
        readonly delay?: number;
        /** Where the doubling stops: 30 seconds by default. */
        readonly maxDelay?: number;
        /** Whether this error is worth another attempt. */
        on?(error: unknown): boolean;
      };
  /** Milliseconds after which each attempt's `call.signal` is aborted. What it then throws becomes a `TimeoutError`. */
  readonly timeout?: number;
}

/** The options of `@UseCase`. A subclass inherits all but `name` and `description`. */
export interface UseCaseOptions extends AttemptOptions {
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
  /**
   * Runs the steps in the engine's transaction. An object is handed to the engine's `transaction` function.
   * With `'savepoint'`, a failure inside another transaction is rolled back alone.
   */
  readonly transaction?: boolean | 'savepoint' | object;
  /** The warnings whose cause is meant here. They are neither emitted nor refused under `strict`. */
  readonly allow?: readonly WarningCode[];
}

/** The options of `flow`, `firstOf`, `all`, `parallel` and `onlyIf`. */
export interface FlowOptions extends UseCaseOptions {
  /** The whitelist: an input class or a Standard Schema. Without it, any key reaches any member. */
  readonly input?: Class | StandardSchema;
  /** What a success holds, as `@Output` declares it for a class. */
  readonly output?: OutputSource;
}

/** The options of `parallel`. */
export interface ParallelOptions extends FlowOptions {
  /** How many members may be at work at once. The default is all. */
  readonly concurrency?: number;
}

// Written as methods, so that a function which names narrower parameter types fits too.
interface Callbacks {
  build(value: unknown, context: unknown, call: StepCall): unknown;
  validate(value: unknown, context: unknown, call: StepCall): Found | PromiseLike<Found>;
}

type Found = readonly Issue[] | null | undefined | void;

/** The options of `@Step`. */
export interface StepOptions extends AttemptOptions {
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
  'retry',
  'timeout',
];
export const STEP_OPTIONS: readonly (keyof StepOptions)[] = ['builder', 'undo', 'with', 'retry', 'timeout'];
