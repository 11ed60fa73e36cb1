import 'reflect-metadata';

export { KindError } from './kind/define';
export { Empty } from './kind/empty';
export { Kind } from './kind/kind';
export { Maybe } from './kind/maybe';
export type { Class } from './kind/types';

export { DefinitionError } from './outcome/definition-error';
export { failure, finish, skip, success } from './outcome/ending';
export type { Ending, Failure, Finish, Nothing, PreConditionFailure, Status, Success } from './outcome/ending';
export type { Match, PendingMatch } from './outcome/match';
export { Outcome, OutcomeError } from './outcome/outcome';
export type { OutcomeMembers, PendingOutcome, Transition } from './outcome/types';

export type { Issue } from './validation/findings';
export { IsKind, type IsKindOptions } from './validation/is-kind';

export { Attribute } from './definition/attribute';
export type { AttributeOptions } from './attributes/declarations';
export type { Diff } from './value-objects/diff';
export type { Limits } from './conversion/limits';
export type { DataOf, Default, Defaulted } from './attributes/types';
export { Attributes, AttributesError } from './value-objects/value-object';

export { OutputError } from './output/output-error';

export type {
  CheckEndings,
  CommonEndings,
  Composed,
  ContextOf,
  EndingsOf,
  InputOf,
  ValidationErrors,
} from './definition/contract';
export { Input, Output, PreCondition, Step, UseCase, Validate } from './definition/decorators';
export type { Call, StepCall } from './definition/call';
export { all, firstOf, flow, onlyIf, parallel } from './definition/flow';
export type { Flow } from './definition/flow-types';
export { grant, refuse, type Grant, type Refusal } from './definition/grant';
export type { JsonOf } from './definition/json-of';
export type { FlowOptions, StepOptions, UseCaseOptions } from './definition/options';

export { Engine, execute, executeSync } from './engine/engine';
export { AfterCommitError, RollbackError, TimeoutError, UndoError } from './engine/errors';
export type { CallOptions, Container, EngineOptions, Middleware, MiddlewareEvent } from './engine/options';
export { Runner, type CallArguments } from './engine/runner';

export { explain } from './explain/explain';
export type {
  AttributeExplanation,
  Explanation,
  OutputExplanation,
  PreConditionExplanation,
  StepExplanation,
} from './explain/explanation';
export { toJsonSchema, type JsonSchema } from './explain/json-schema';
export { schemaOf } from './explain/schema-of';
export type { StandardJsonSchema } from './json-schema/standard';
export { toMermaid } from './explain/mermaid';
