// Follows a call through a class or a flow without running it: what each step is fed, and what comes out.
import ts from 'typescript';
import { successesOf } from '../read/endings';
import { inputFrom, inputOf, unknownInput } from '../read/input';
import { readClass } from '../read/members';
import { memoize } from '../read/memoize';
import { bare, calledName, optionsIn, written } from '../read/origin';
import { stepsOf, type Callee, type Step } from '../read/steps';
import { classOf, instanceOf, partsOf, returnOf } from '../read/types';
import { addedBy, ANY_DATA, atAnyEnd, either, keysOf, merged, NO_DATA, type Data } from './data';
import { isFields, type Value } from './fits';
import { Supply, type Gap, type Need } from './supply';

/** A value, and what a message calls the member that gives it. */
export interface Gift {
  readonly value: Value;
  readonly by: string;
}

/** A use case or a step as its neighbours see it. */
interface Part {
  readonly needs: readonly Need[];
  readonly adds: Data;
  /** The values that it may succeed with. */
  readonly results: readonly Gift[];
  /** It may succeed with no value. */
  readonly passes: boolean;
}

export interface Course extends Part {
  /** `data` before the first step; there is none when the input is passed on untouched. */
  readonly start: Data | undefined;
  readonly gaps: readonly Gap[];
  readonly feeds: readonly { readonly callee: Callee; readonly fed: readonly Gift[] }[];
}

const UNKNOWN: Course = { needs: [], adds: ANY_DATA, results: [], passes: false, start: ANY_DATA, gaps: [], feeds: [] };

const FLOWS = new Set(['flow', 'firstOf', 'all', 'parallel', 'onlyIf']);

/** The node, if it is a call that makes a flow. */
export function flowIn(checker: ts.TypeChecker, node: ts.Node): ts.CallExpression | undefined {
  return ts.isCallExpression(node) && FLOWS.has(calledName(checker, node) ?? '') ? node : undefined;
}

/** Of whatever names a use case: a class, `() => Class` or a flow. */
export function courseOf(checker: ts.TypeChecker, expression: ts.Expression): Course {
  const node = written(checker, expression);
  if (ts.isArrowFunction(node) && !ts.isBlock(node.body) && !ts.isArrowFunction(written(checker, node.body)))
    return courseOf(checker, node.body);
  const flow = flowIn(checker, node);
  if (flow) return courseOfFlow(checker, flow);
  const declaration = classOf(instanceOf(checker.getTypeAtLocation(expression)));
  return declaration && !checker.getTypeAtLocation(expression).isUnion()
    ? courseOfClass(checker, declaration)
    : UNKNOWN;
}

export const courseOfClass: (checker: ts.TypeChecker, node: ts.ClassLikeDeclaration) => Course = memoize(
  (checker, node: ts.ClassLikeDeclaration) => {
    const reading = readClass(checker, node);
    const steps = stepsOf(checker, node);
    if (!reading?.complete || steps.length === 0) return UNKNOWN;
    const input = inputOf(checker, reading);
    const supply = new Supply(checker, reading.name, input);
    const feeds: Course['feeds'][number][] = [];
    const feed = (callee: Callee | undefined, fed: readonly Gift[]): unknown => callee && feeds.push({ callee, fed });
    const given = input ? [{ value: input.value, by: 'the input' }] : [];
    const early: { gift: Gift; data: Data }[] = [];
    let results: readonly Gift[] = [];
    let passes = true;

    for (const step of steps) {
      const fed = passes ? [...results, ...given] : results;
      const built = step.builder && { value: returnOf(checker, step.builder.signature), by: step.builder.label };
      const received = built ? [built] : fed;
      const { part, finishes } = perform(checker, step);
      feed(step.builder, fed);
      // With no builder, the validators of a use case are given `data`.
      if (built || !step.inner) for (const callee of [...step.validators, step.run]) feed(callee, received);
      feed(step.undo, part.passes ? [...part.results, ...finishes, ...received] : [...part.results, ...finishes]);

      const fromBuilder = built ? keysOf(checker, built.value, built.by) : NO_DATA;
      supply.serve(step.member.node.name, part.needs, merged(fromBuilder, valuesIn(checker, step.values)));
      for (const gift of finishes) early.push({ gift, data: merged(supply.added, dataOf(checker, gift, step)) });
      supply.added = merged(supply.added, part.adds);
      results = part.passes ? [...part.results, ...results] : part.results;
      passes &&= part.passes;
    }
    return {
      needs: supply.needs,
      adds: atAnyEnd(
        supply.added,
        early.map(({ data }) => data),
      ),
      results: [...results, ...early.map(({ gift }) => gift)],
      passes,
      start: input && supply.start,
      gaps: supply.gaps,
      feeds,
    };
  },
  UNKNOWN,
);

function perform(checker: ts.TypeChecker, step: Step): { part: Part; finishes: Gift[] } {
  if (step.run === undefined) return { part: step.inner ? courseOf(checker, step.inner) : UNKNOWN, finishes: [] };
  const by = step.member.place;
  const { values, finishes, passes } = successesOf(checker, returnOf(checker, step.run.signature));
  const results = values.map((value) => ({ value, by }));
  const adds = either([...results.map((gift) => dataOf(checker, gift, step)), ...(passes ? [NO_DATA] : [])]);
  return {
    part: { needs: [], adds, results, passes },
    finishes: finishes.map((value) => ({ value, by: `a finish() of ${by}` })),
  };
}

function dataOf(checker: ts.TypeChecker, { value, by }: Gift, { run }: Step): Data {
  return isFields(value) ? NO_DATA : addedBy(checker, value, by, run?.signature?.declaration);
}

/** The values that are given to one step. */
export function valuesIn(checker: ts.TypeChecker, node: ts.Node | undefined): Data {
  return node ? keysOf(checker, checker.getTypeAtLocation(node), 'its own values') : NO_DATA;
}

export const courseOfFlow: (checker: ts.TypeChecker, call: ts.CallExpression) => Course = memoize(
  (checker, call: ts.CallExpression) => {
    const mode = calledName(checker, call);
    const [first, second] = call.arguments;
    const options = optionsIn(checker, mode === 'onlyIf' ? undefined : second);
    const source = options?.get('input');
    const input = source
      ? inputFrom(checker, checker.getTypeAtLocation(source))
      : options
        ? undefined
        : unknownInput(checker);
    const supply = new Supply(checker, nameOfFlow(call, options?.get('name')), input);
    const parts: Part[] = [];

    for (const member of mode === 'onlyIf' ? call.arguments.slice(1, 2) : membersIn(checker, first)) {
      const pair = written(checker, member);
      const [useCase, values] = ts.isArrayLiteralExpression(pair) ? pair.elements : [member];
      const part = useCase ? courseOf(checker, useCase) : UNKNOWN;
      const tolerant = mode !== 'flow' && mode !== 'parallel';
      supply.serve(
        member,
        tolerant ? part.needs.map((need) => ({ ...need, tolerant })) : part.needs,
        valuesIn(checker, values),
      );
      if (mode === 'flow') supply.added = merged(supply.added, part.adds);
      parts.push(part);
    }
    return {
      ...combined(mode, parts),
      needs: supply.needs,
      start: input && supply.start,
      gaps: supply.gaps,
      feeds: [],
    };
  },
  UNKNOWN,
);

/** A list that is not written out stands for itself, as one member of which nothing is known. */
function membersIn(checker: ts.TypeChecker, list: ts.Expression | undefined): readonly ts.Expression[] {
  const literal = list && written(checker, list);
  return literal && ts.isArrayLiteralExpression(literal) ? literal.elements : list ? [list] : [];
}

function combined(mode: string | undefined, parts: readonly Part[]): Omit<Part, 'needs'> {
  const each = parts.map(({ adds }) => adds);
  const results = parts.flatMap((part) => part.results);
  if (mode === 'all') return { adds: NO_DATA, results: [], passes: false };
  if (mode === 'onlyIf') return { adds: either([...each, NO_DATA]), results, passes: true };
  if (mode === 'firstOf') return { adds: either(each), results, passes: parts.some(({ passes }) => passes) };
  const adds = each.reduce(merged, NO_DATA);
  if (mode === 'parallel') return { adds, results: [], passes: false };
  const last = parts.findLastIndex(({ passes }) => !passes);
  return { adds, results: parts.slice(Math.max(last, 0)).flatMap((part) => part.results), passes: last < 0 };
}

export function nameOfFlow({ parent, expression }: ts.CallExpression, option?: ts.Node): string {
  if (option && ts.isStringLiteralLike(option)) return option.text;
  return ts.isVariableDeclaration(parent) ? parent.name.getText() : `${bare(expression).getText()}(…)`;
}
