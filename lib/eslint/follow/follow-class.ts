import type ts from 'typescript';
import { successesOf } from '../read/endings';
import { inputOf } from '../read/input';
import { readClass, withRole } from '../read/members';
import { stepsOf, type Callee, type Step } from '../read/steps';
import { returnOf } from '../read/types';
import {
  inSequence,
  NOTHING,
  shapedAs,
  UNKNOWN,
  type Course,
  type Feed,
  type Follow,
  type Gift,
  type Part,
} from './course';
import { addedBy, atAnyEnd, either, keysOf, merged, NO_DATA, valuesIn, type Data } from './data';
import { Supply } from './supply';

interface Finish extends Gift {
  readonly adds: Data;
}

export function followClass(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration, follow: Follow): Course {
  const reading = readClass(checker, node);
  const steps = stepsOf(checker, node);
  if (!reading?.complete || steps.length === 0) return UNKNOWN;
  const input = inputOf(checker, reading);
  const supply = new Supply(checker, reading.name, input);
  const feeds: Feed[] = [];
  const early: Finish[] = [];
  let results = NOTHING;

  for (const step of steps) {
    const fed = results.passes && input ? [...results.gifts, { value: input.value, by: 'the input' }] : results.gifts;
    const built = step.builder && { value: returnOf(checker, step.builder.signature), by: step.builder.label };
    const { part, finishes } = step.run
      ? followRun(checker, step.run)
      : { part: step.inner ? follow(checker, step.inner) : UNKNOWN, finishes: [] };
    feeds.push(...feedsOf(step, fed, built, { ...part.results, gifts: [...part.results.gifts, ...finishes] }));

    const fromBuilder = built ? keysOf(checker, built.value, built.by) : NO_DATA;
    supply.serve(step.member.node.name, part.needs, merged(fromBuilder, valuesIn(checker, step.values)));
    early.push(...finishes.map((finish) => ({ ...finish, adds: merged(supply.added, finish.adds) })));
    supply.added = merged(supply.added, part.adds);
    results = inSequence(results, part.results);
  }

  const ofSteps = { gifts: [...results.gifts, ...early], passes: results.passes };
  const [output] = withRole(reading, 'Output');
  const earlyData = early.map(({ adds }) => adds);
  return {
    needs: supply.needs,
    adds: atAnyEnd(supply.added, earlyData),
    results: output ? shapedAs(output.type, reading.name) : ofSteps,
    start: input && supply.start,
    ofSteps,
    gaps: supply.gaps,
    feeds,
  };
}

/** A method or a command. */
function followRun(checker: ts.TypeChecker, { label, signature }: Callee): { part: Part; finishes: Finish[] } {
  const { values, finishes, passes } = successesOf(checker, returnOf(checker, signature));
  const added = (value: ts.Type): Data => addedBy(checker, value, label, signature?.declaration);
  const adds = either([...values.map(added), ...(passes ? [NO_DATA] : [])]);
  return {
    part: { needs: [], adds, results: { gifts: values.map((value) => ({ value, by: label })), passes } },
    finishes: finishes.map((value) => ({ value, by: `a finish() of ${label}`, adds: added(value) })),
  };
}

function feedsOf(
  step: Step,
  fed: readonly Gift[],
  built: Gift | undefined,
  { gifts, passes }: Part['results'],
): Feed[] {
  const received = built ? [built] : fed;
  const feed = (callee: Callee | undefined, fed: readonly Gift[]): Feed[] => (callee ? [{ callee, fed }] : []);
  // With no builder, the validators of a use case are given `data`.
  const validators = step.run || built ? step.validators : [];
  return [
    ...feed(step.builder, fed),
    ...[...validators, step.run].flatMap((callee) => feed(callee, received)),
    ...feed(step.undo, passes ? [...gifts, ...received] : gifts),
  ];
}
