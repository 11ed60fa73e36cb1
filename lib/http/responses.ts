import { DefinitionError, Kind, type Ending } from '../index';

/** What one ending answers: a status code, or an object that can also send a failure's value as `data`. */
export type Answer = number | { readonly status?: number; readonly expose?: boolean };

/**
 * The answers for an outcome, by type or by status. A type wins over a status.
 *
 * @example
 * { success: 201, userRequired: 401, nameTaken: { status: 409, expose: true } }
 */
export type Responses<O extends Ending = Ending> = {
  readonly [Key in Exclude<O['status'] | O['type'], 'exception'>]?: Answer;
} & {
  /** Answers an exception with a bare problem, in place of rethrowing it. */
  readonly exception?: number;
};

/** The answer that is declared for an ending. Its status code is left open where none is. */
export function declaredFor(
  { status, type }: Pick<Ending, 'status' | 'type'>,
  responses: Responses,
): { status: number | undefined; expose: boolean } {
  const own = entryOf(responses, type);
  // An exception answers only to its own name, so that an outage cannot pass for a refusal.
  if (type === 'exception') return { status: own?.status, expose: false };
  const general = entryOf(responses, status);
  return { status: own?.status ?? general?.status, expose: (own ?? general)?.expose === true };
}

/** The status code of a failure or a failed pre-condition for which none is declared. */
export function defaultRefusal(status: Ending['status']): number {
  return status === 'preConditionFailed' ? 403 : 422;
}

function entryOf(responses: Responses, key: string): Exclude<Answer, number> | undefined {
  const answer = Object.hasOwn(responses, key) ? responses[key] : undefined;
  return typeof answer === 'number' ? { status: answer } : answer;
}

/** Checks every entry, so that a wrong one shows before the rare ending that it is for. */
export function assertResponses(responses: Responses, place: string): void {
  if (!Kind.Object.is(responses))
    throw new DefinitionError(`${place}: the responses must be an object, such as { userRequired: 401 }.`);
  const wrong = Object.keys(responses).find((key) => !isAnswer(responses[key]));
  if (wrong === undefined) return;
  throw new DefinitionError(`${place}: "${wrong}" must be a status code from 200 to 599, or { status, expose }.`);
}

function isAnswer(answer: unknown): boolean {
  if (!Kind.Object.is(answer)) return isStatusCode(answer);
  const { status, expose = false, ...unknown } = answer;
  return isStatusCode(status) && typeof expose === 'boolean' && Object.keys(unknown).length === 0;
}

function isStatusCode(status: unknown): boolean {
  return status === undefined || (Kind.Integer.is(status) && status >= 200 && status <= 599);
}
