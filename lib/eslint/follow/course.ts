// What is learnt by following a call through a class or a flow, without running it.
import type ts from 'typescript';
import type { Callee } from '../read/steps';
import { ANY_DATA, type Data } from './data';
import type { Value } from './fits';
import type { Gap, Need } from './supply';

/** A value, and what a message calls the member that gives it. */
export interface Gift {
  readonly value: Value;
  readonly by: string;
}

/** What a use case or a step succeeds with. */
export interface Results {
  readonly gifts: readonly Gift[];
  /** It may succeed with no value. */
  readonly passes: boolean;
}

/** A use case or a step, as its neighbours see it. */
export interface Part {
  readonly needs: readonly Need[];
  readonly adds: Data;
  readonly results: Results;
}

export interface Feed {
  readonly callee: Callee;
  readonly fed: readonly Gift[];
}

export interface Course extends Part {
  /** `data` before the first step; there is none when the input is passed on untouched. */
  readonly start: Data | undefined;
  /** The results before an output has read them. */
  readonly ofSteps: Results;
  readonly gaps: readonly Gap[];
  readonly feeds: readonly Feed[];
}

/** Follows the use case that an expression names. */
export type Follow = (checker: ts.TypeChecker, useCase: ts.Expression) => Course;

export const NOTHING: Results = { gifts: [], passes: true };
export const ANY_RESULT: Results = { gifts: [], passes: false };

/** Of code that cannot be followed: it asks for nothing and may give anything, so no rule finds a fault. */
export const UNKNOWN: Course = {
  needs: [],
  adds: ANY_DATA,
  results: ANY_RESULT,
  start: ANY_DATA,
  ofSteps: ANY_RESULT,
  gaps: [],
  feeds: [],
};

/** A step that returns nothing leaves the value of the one before it. */
export function inSequence(earlier: Results, later: Results): Results {
  return later.passes ? { gifts: [...later.gifts, ...earlier.gifts], passes: earlier.passes } : later;
}

export function shapedAs(value: ts.Type | undefined, owner: string): Results {
  return value ? { gifts: [{ value, by: `the output of ${owner}` }], passes: false } : ANY_RESULT;
}
