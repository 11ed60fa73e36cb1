import { inspect } from 'node:util';
import { Outcome, type Transition } from '../index';

/** Gives a line-by-line comparison, as jest's and vitest's `utils.diff` do. */
export type Differ = (expected: string, received: string) => string | null | undefined;

// Values are printed only by way of an outcome or a transition, as those mask their secrets.
const IN_FULL = { depth: null, maxArrayLength: null, maxStringLength: null };

/** The ending that came, and the steps that led to it. */
export function describeMiss(expected: string, outcome: Outcome): string {
  return `Expected: ${expected}\nReceived: ${inspect(outcome, IN_FULL)}${stepsOf(outcome)}`;
}

/** For the right ending with the wrong value. */
export function describeDifference(expected: unknown, outcome: Outcome, diff: Differ): string {
  const { status, type, useCase, member, secretNames } = outcome;
  const wanted = Outcome.from({ status, type, useCase, member, secretNames, value: expected });
  const print = (each: Outcome): string => inspect(each, { ...IN_FULL, compact: false, sorted: true });
  const difference =
    print(wanted) === print(outcome)
      ? `They differ in a secret, or in something else that is not printed.\n${print(outcome)}`
      : diff(print(wanted), print(outcome));
  return `The ${status} '${type}' has another value.\n\n${difference}${stepsOf(outcome)}`;
}

function stepsOf({ transitions }: Outcome): string {
  return transitions.length > 0 ? `\n\nSteps:\n${transitions.map(describeStep).join('\n')}` : '';
}

function describeStep({ useCase, member, status, type, value }: Transition, index: number): string {
  const shown = value === undefined ? '' : ` ${inspect(value, { breakLength: Infinity, maxArrayLength: 5 })}`;
  return `  ${index + 1}. ${useCase.name}.${member}: ${status} '${type}'${shown.replaceAll('\n', '\n     ')}`;
}
