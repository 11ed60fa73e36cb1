import { STATUS_CODES } from 'node:http';
import { DefinitionError, Kind, type Issue, type Outcome } from '../index';
import { errorsOf, toBody, type BodyOptions } from './body';
import { headersFor } from './headers';
import { declaredFor, defaultRefusal, type Responses } from './responses';

export const PROBLEM_JSON = 'application/problem+json';

/** RFC 9457 problem details. */
export interface Problem {
  /** The answer's `type`, or `'about:blank'`. */
  readonly type: string;
  /** The phrase of the status code. */
  readonly title: string;
  /** The status code. */
  readonly status: number;
  /** The outcome's type. */
  readonly code: string;
  /** The answer's `detail`. */
  readonly detail?: string;
  /** The faults of the input, for `validationFailed`. */
  readonly errors?: readonly Issue[];
  /** The failure's value, if the answer exposes it. */
  readonly data?: unknown;
}

/** How outcomes are answered, beside their status codes. */
export interface HttpOptions {
  /** Gives the body that is sent in place of a problem, for clients that know another. */
  readonly problem?: (problem: Problem, outcome: Outcome) => unknown;
}

/** The answer to an outcome that is no success, on any transport. */
export interface Refusal {
  readonly problem: Problem;
  readonly headers: Record<string, string>;
  /** The problem, or what the application has made of it. */
  readonly body: unknown;
}

/** An exception that `responses` does not name is rethrown. */
export function refusalOf(
  outcome: Outcome,
  responses: Responses,
  { problem: reword }: HttpOptions,
  options?: BodyOptions,
): Refusal {
  const { type: code, value } = outcome;
  const declared = declaredFor(outcome, responses);
  if (code === 'exception' && declared.status === undefined) throw (value as { exception: unknown }).exception;

  const { status = defaultRefusal(outcome.status), type = 'about:blank', expose = false } = declared;
  const detail = typeof declared.detail === 'function' ? declared.detail(value) : declared.detail;
  const problem: Problem = {
    type,
    title: phraseOf(status),
    status,
    code,
    ...(detail !== undefined && { detail }),
    ...(code === 'validationFailed'
      ? { errors: errorsOf(outcome, expose) }
      : expose && { data: toBody(outcome, options) }),
  };
  const body = reword ? reword(problem, outcome) : problem;
  if (body === undefined || Kind.Promise.is(body))
    throw new DefinitionError(`${outcome.useCase.name}: "problem" must return the body to send, and cannot be async.`);

  const isProblem = Kind.Object.is(body) && 'type' in body && 'title' in body && body.status === status;
  const contentType = isProblem ? PROBLEM_JSON : 'application/json';
  return { problem, body, headers: { 'content-type': contentType, ...headersFor(outcome, declared.headers) } };
}

export function assertHttpOptions(options: HttpOptions, place: string): void {
  const { problem, ...others } = Object(options);
  if (Kind.Object.is(options) && Object.keys(others).length === 0 && ['function', 'undefined'].includes(typeof problem))
    return;
  throw new DefinitionError(
    `${place}: the option "problem" must be a function: { problem: (problem, outcome) => body }.`,
  );
}

/** By RFC 9110, an unregistered status code means what the first of its class does. */
export function phraseOf(status: number): string {
  return (STATUS_CODES[status] ?? STATUS_CODES[status - (status % 100)]) as string;
}
