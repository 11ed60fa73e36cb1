import { STATUS_CODES } from 'node:http';
import type { Outcome, ValidationErrors } from '../index';
import { toBody, type Audience } from './body';
import { declaredFor, defaultRefusal, type Responses } from './responses';

export const PROBLEM_JSON = 'application/problem+json';

/** RFC 9457 problem details. */
export interface Problem {
  readonly type: 'about:blank';
  readonly title: string;
  readonly status: number;
  readonly code: string;
  readonly errors?: ValidationErrors['errors'];
  readonly data?: unknown;
}

/** The problem for an outcome that is no success. An exception that `responses` does not name is rethrown. */
export function toProblem(outcome: Outcome, responses: Responses, audience?: Audience): Problem {
  const { type: code, value } = outcome;
  const declared = declaredFor(outcome, responses);
  if (code === 'exception' && declared.status === undefined) throw (value as { exception: unknown }).exception;

  const status = declared.status ?? defaultRefusal(outcome.status);
  const problem: Problem = { type: 'about:blank', title: phraseOf(status), status, code };
  if (code === 'validationFailed') return { ...problem, errors: (value as ValidationErrors).errors };
  return declared.expose ? { ...problem, data: toBody(outcome, audience) } : problem;
}

/** By RFC 9110, an unregistered status code means what the first of its class does. */
export function phraseOf(status: number): string {
  return (STATUS_CODES[status] ?? STATUS_CODES[status - (status % 100)]) as string;
}
