import ts from 'typescript';
import type { FlowReading } from '../read/flows';
import { fieldsOfType, inputFrom, unknownInput, type Input } from '../read/input';
import { calledName, written } from '../read/origin';
import { readOutput } from '../read/output';
import { parameterOf, signatureOf } from '../read/types';
import {
  ANY_RESULT,
  inSequence,
  NOTHING,
  shapedAs,
  UNKNOWN,
  type Course,
  type Follow,
  type Part,
  type Results,
} from './course';
import { either, keysOf, merged, NO_DATA, valuesIn } from './data';
import { Supply, type Need } from './supply';

export function followFlow(checker: ts.TypeChecker, flow: FlowReading, follow: Follow): Course {
  const { mode, name, members, predicate, options } = flow;
  const input = inputOfFlow(checker, flow);
  const supply = new Supply(checker, name, input);
  const tolerant = mode !== 'flow' && mode !== 'parallel';
  if (predicate) supply.serve(predicate, needsOfPredicate(checker, predicate), NO_DATA);

  const parts = members.map((member) => {
    const pair = written(checker, member);
    const [useCase, values] = ts.isArrayLiteralExpression(pair) ? pair.elements : [member];
    const part = useCase ? follow(checker, useCase) : UNKNOWN;
    const needs = tolerant ? part.needs.map((need) => ({ ...need, tolerant })) : part.needs;
    supply.serve(member, needs, valuesIn(checker, values));
    if (mode === 'flow') supply.added = merged(supply.added, part.adds);
    return part;
  });

  const { adds, results: ofSteps } = together(checker, flow, parts);
  const output = options?.get('output');
  // Options that cannot be read may hold an output.
  const results = output || !options ? shapedAs(output && readOutput(checker, output).made, name) : ofSteps;
  return { needs: supply.needs, adds, results, start: input && supply.start, ofSteps, gaps: supply.gaps, feeds: [] };
}

/** The two members that only a durable flow has. */
export function followWait(checker: ts.TypeChecker, call: ts.CallExpression): Course | undefined {
  const name = calledName(checker, call);
  if (name === 'pauseFor') return { ...UNKNOWN, adds: NO_DATA, results: NOTHING };
  const source = name === 'waitFor' ? call.arguments[1] : undefined;
  if (source === undefined) return undefined;
  const event = {
    value: inputFrom(checker, checker.getTypeAtLocation(source)).value,
    by: `the event ${call.arguments[0]?.getText()}`,
  };
  return { ...UNKNOWN, adds: keysOf(checker, event.value, event.by), results: { gifts: [event], passes: false } };
}

function inputOfFlow(checker: ts.TypeChecker, { options }: FlowReading): Input | undefined {
  if (options === undefined) return unknownInput(checker);
  const source = options.get('input');
  return source && inputFrom(checker, checker.getTypeAtLocation(source));
}

function needsOfPredicate(checker: ts.TypeChecker, predicate: ts.Expression): Need[] {
  const data = parameterOf(signatureOf(checker.getTypeAtLocation(predicate)), 0);
  const fields = data ? fieldsOfType(checker, data) : [];
  return fields.map((field) => ({ ...field, place: `the predicate's ${field.name}`, tolerant: true }));
}

function together(checker: ts.TypeChecker, { mode, name }: FlowReading, parts: readonly Part[]): Omit<Part, 'needs'> {
  const adds = parts.map((part) => part.adds);
  const results = parts.map((part) => part.results);
  const gifts = results.flatMap((each) => each.gifts);
  switch (mode) {
    case 'flow':
      return { adds: adds.reduce(merged, NO_DATA), results: results.reduce(inSequence, NOTHING) };
    case 'parallel':
      return { adds: adds.reduce(merged, NO_DATA), results: mergedResults(checker, results, name) };
    case 'firstOf':
      return { adds: either(adds), results: { gifts, passes: results.some(({ passes }) => passes) } };
    case 'onlyIf':
      return { adds: either([...adds, NO_DATA]), results: { gifts, passes: true } };
    case 'all':
      return { adds: NO_DATA, results: ANY_RESULT };
  }
}

/** The one object that `parallel` makes of its members' values. */
function mergedResults(checker: ts.TypeChecker, results: readonly Results[], by: string): Results {
  // A member of which nothing is known has no gifts, and does not pass either.
  if (results.some(({ gifts, passes }) => gifts.length === 0 && !passes)) return ANY_RESULT;
  const { keys, vague } = results
    .map(({ gifts, passes }) =>
      either([...gifts.map(({ value }) => keysOf(checker, value, by)), ...(passes ? [NO_DATA] : [])]),
    )
    .reduce(merged, NO_DATA);
  const value = [...keys].map(([name, { gifts, given }]) => {
    const [first, second] = gifts;
    return { name, type: first && !second ? first.type : checker.getAnyType(), required: given === 'always' };
  });
  return vague ? ANY_RESULT : { gifts: [{ value, by }], passes: false };
}
