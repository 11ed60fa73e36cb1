import type { Class } from '../kind/types';

/** An attribute, as plain data. */
export interface AttributeExplanation {
  /** The field's name. */
  readonly name: string;
  /** The key that a caller sends it under. */
  readonly key: string;
  /** Such as `string`, `integer[]`, `oneOf(draft, live)` or a class's name. */
  readonly type: string;
  /** Whether a caller must send it. */
  readonly required: boolean;
  /** Whether it keeps `null`. */
  readonly nullable: boolean;
  /** Whether it is secret. */
  readonly secret: boolean;
  /** The names of its rules. */
  readonly rules: readonly string[];
  /** What it means. */
  readonly description?: string;
  /** A value that it may have. */
  readonly example?: unknown;
  /** The attributes of its nested class. They are not repeated inside a class that contains itself. */
  readonly attributes?: readonly AttributeExplanation[];
}

/** What a success holds, as plain data. */
export interface OutputExplanation {
  /** How it is declared. */
  readonly form: 'class' | 'list' | 'schema';
  /** Such as `ArticleView`, `ArticleView[]` or `zod schema`. */
  readonly name: string;
  /** The keys of the class. A schema lists none. */
  readonly attributes: readonly AttributeExplanation[];
}

/** A pre-condition, as plain data. */
export interface PreConditionExplanation {
  /** The member's name. */
  readonly name: string;
  /** The name of the field's class; a method has none. */
  readonly class?: string;
}

/** A step, as plain data. */
export interface StepExplanation extends PreConditionExplanation {
  /** What the step is. */
  readonly kind: 'method' | 'command' | 'useCase';
  /** The name of its builder. */
  readonly builder?: string;
  /** The names of its validators, in order. */
  readonly validators: readonly string[];
  /** The name of the method that undoes it. */
  readonly undo?: string;
  /** The names of the values that it alone is given. */
  readonly with?: readonly string[];
  /** How it is tried again. */
  readonly retry?: { readonly attempts: number; readonly delay?: number; readonly maxDelay: number };
  /** The milliseconds that each attempt has. */
  readonly timeout?: number;
  /** The use case that it runs. */
  readonly useCase?: Explanation;
}

/** A use case or flow, as plain data. */
export interface Explanation {
  /** The use case's `name`. */
  readonly name: string;
  /** What it does. */
  readonly description?: string;
  /** A class, or one of the three kinds of flow. */
  readonly kind: 'useCase' | 'flow' | 'firstOf' | 'all';
  /** For a `'flow'` that is no plain sequence. */
  readonly mode?: 'parallel' | 'onlyIf';
  /** How many members of a `parallel` may be at work at once, if there is a limit. */
  readonly concurrency?: number;
  /** How it is tried again. */
  readonly retry?: { readonly attempts: number; readonly delay?: number; readonly maxDelay: number };
  /** The milliseconds that each attempt has. */
  readonly timeout?: number;
  /** Present when a failure inside another transaction is rolled back alone. */
  readonly savepoint?: true;
  /** Whether a throw becomes a failure. */
  readonly safe: boolean;
  /** Whether its steps run in a transaction. */
  readonly transaction: boolean;
  /** What becomes of a key that no attribute declares. */
  readonly unknownKeys: 'strip' | 'reject';
  /** How it takes its input. */
  readonly input: 'attributes' | 'class' | 'schema' | 'untouched';
  /** Its own attributes, or those of its input class. */
  readonly attributes: readonly AttributeExplanation[];
  /** In the order they run. */
  readonly preConditions: readonly PreConditionExplanation[];
  /** In the order they run. */
  readonly steps: readonly StepExplanation[];
  /** What its `@Output` declares. */
  readonly output?: OutputExplanation;
  /** Every class that a call may ask its container for, at any depth. Not enumerable. */
  readonly classes: {
    /** A call needs a new instance of each. Flows are not among them, as nothing is built for a flow. */
    readonly useCases: readonly Class[];
    /** Pre-conditions, commands, builders, validators and constraints. */
    readonly collaborators: readonly Class[];
  };
}
