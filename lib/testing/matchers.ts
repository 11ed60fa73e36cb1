import type {} from 'expect';
import { Kind, Outcome, type Ending, type Status, type ValidationErrors } from '../index';
import { describeDifference, describeMiss } from './report';

/** The types that an outcome can have with this status; any text, when the outcome's type is not known. */
type TypeOf<T, S extends Status, O = Awaited<T>> = unknown extends O
  ? string
  : O extends Ending
    ? S extends O['status']
      ? O['type']
      : never
    : never;

/** What `matchers` adds to `expect(x)`, where `T` is the type of `x`. Only vitest 5 and later need to be told of it. */
export interface OutcomeMatchers<R, T> {
  /** The call succeeded; with this value, if one is given. Values are compared as by `toEqual`. */
  toSucceed(value?: unknown): R;
  /** The call ended with a failure of this type; with this value, if one is given. */
  toFail(type: TypeOf<T, 'failure'>, value?: unknown): R;
  /** This pre-condition refused the call. For one that threw, the name is `'exception'`. */
  toFailPreCondition(name: TypeOf<T, 'preConditionFailed'>): R;
  /** The call ended as `validationFailed`; with an error at this path, and of this code, if they are given. */
  toBeInvalid(path?: string, code?: string): R;
}

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */
// For @types/jest, and for vitest 3 and 4, whose assertions extend this interface.
declare global {
  namespace jest {
    interface Matchers<R, T> extends OutcomeMatchers<R, T> {}
  }
}

// For @jest/globals. In a project without jest, the compiler passes this by.
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T> extends OutcomeMatchers<R, T> {}
}
/* eslint-enable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */

/** What jest and vitest both give a matcher as `this`. */
interface Framework {
  readonly isNot?: boolean;
  readonly customTesters?: readonly unknown[];
  readonly utils: { readonly iterableEquality: unknown; diff(a: string, b: string): string | null | undefined };
  equals(a: unknown, b: unknown, testers: unknown[]): boolean;
}

interface Verdict {
  readonly pass: boolean;
  message(): string;
}

type Matcher = (received: unknown, ...expected: unknown[]) => Verdict;

/**
 * Matchers for outcomes, for jest and vitest. A miss prints the ending that came instead and the steps that led to it,
 * with no secret.
 *
 * @example
 * expect.extend(matchers);
 * expect(await execute(CreateRepository, input, { user })).toFail('nameTaken');
 */
export const matchers: Readonly<Record<keyof OutcomeMatchers<void, unknown>, Matcher>> = {
  toSucceed(this: unknown, received, ...value) {
    const outcome = outcomeOf('toSucceed', received);
    return judge(this as Framework, outcome, 'a success', outcome.isSuccess(), value);
  },

  toFail(this: unknown, received, type, ...value) {
    const outcome = outcomeOf('toFail', received);
    requireName(type, "toFail takes the failure's type, as in toFail('nameTaken').");
    return judge(this as Framework, outcome, `the failure '${type}'`, ends(outcome, 'failure', type), value);
  },

  toFailPreCondition(this: unknown, received, name) {
    const outcome = outcomeOf('toFailPreCondition', received);
    requireName(name, "toFailPreCondition takes the member's name, as in toFailPreCondition('userRequired').");
    const refused = ends(outcome, 'preConditionFailed', name);
    return judge(this as Framework, outcome, `the failed pre-condition '${name}'`, refused);
  },

  toBeInvalid(this: unknown, received, path, code) {
    const outcome = outcomeOf('toBeInvalid', received);
    const found =
      ends(outcome, 'failure', 'validationFailed') &&
      (outcome.value as ValidationErrors).errors.some(
        (error) => (path === undefined || error.path === path) && (code === undefined || error.code === code),
      );
    const [kind, place] = [code === undefined ? '' : ` '${code}'`, path === undefined ? '' : ` at '${path}'`];
    return judge(this as Framework, outcome, `a validation error${kind}${place}`, found);
  },
};

/** Misuse throws, since a mere miss would pass under `.not`. */
function outcomeOf(matcher: string, received: unknown): Outcome {
  if (Outcome.is(received)) return received;
  throw new TypeError(
    Kind.Promise.is(received)
      ? `${matcher} was given a call that is still pending. Write expect(await execute(…)).`
      : `${matcher} takes an outcome, which is what execute(…) resolves to.`,
  );
}

function requireName(name: unknown, advice: string): void {
  if (typeof name !== 'string') throw new TypeError(advice);
}

function ends(outcome: Outcome, status: Status, type: unknown): boolean {
  return outcome.status === status && outcome.type === type;
}

/** `value` is a list, to tell no value from the value `undefined`. */
function judge(test: Framework, outcome: Outcome, ending: string, ended: boolean, value: unknown[] = []): Verdict {
  const testers = [...(test.customTesters ?? []), test.utils.iterableEquality];
  if (ended && value.length > 0 && !test.equals(outcome.value, value[0], testers)) {
    return { pass: false, message: () => describeDifference(value[0], outcome, test.utils.diff) };
  }
  const expected = test.isNot ? `not ${ending}${value.length > 0 ? ' with this value' : ''}` : ending;
  return { pass: ended, message: () => describeMiss(expected, outcome) };
}
