import { DefinitionError, Outcome } from '../index';
import { toBody } from './body';
import { PROBLEM_JSON, toProblem } from './problem';
import { assertResponses, declaredFor, type Responses } from './responses';

/** A response in the terms that every HTTP framework takes. */
export interface HttpResponse {
  /** The status code. */
  readonly status: number;
  /** The content type, when there is a body. */
  readonly headers: Record<string, string>;
  /** JSON text, or none. */
  readonly body: string | undefined;
}

const BODILESS = [204, 205, 304];

/**
 * The response for an outcome: the value of a success, else an RFC 9457 problem.
 * An exception is rethrown, for the framework to log and answer.
 *
 * @example
 * const { status, headers, body } = toHttp(outcome, { success: 201, userRequired: 401 });
 * response.writeHead(status, headers).end(body);
 */
export function toHttp<O extends Outcome>(outcome: O, responses?: NoInfer<Responses<O>>): HttpResponse;
export function toHttp(outcome: Outcome, responses: Responses = {}): HttpResponse {
  if (!Outcome.is(outcome))
    throw new DefinitionError('Only an outcome can be made a response. Put "await" before execute(…) to get one.');
  assertResponses(responses, `The responses for ${outcome.useCase.name}`);

  if (outcome.status !== 'success') {
    const problem = toProblem(outcome, responses);
    return respond(problem.status, PROBLEM_JSON, problem);
  }
  const status = declaredFor(outcome, responses).status ?? (outcome.value === undefined ? 204 : 200);
  return respond(status, 'application/json', toBody(outcome));
}

/**
 * As `toHttp`, but gives a Fetch `Response`: for Hono, Next.js, Bun and the like.
 *
 * @example
 * app.post('/repos', async (c) => toResponse(await execute(CreateRepository, await c.req.json()), { success: 201 }));
 */
export function toResponse<O extends Outcome>(outcome: O, responses?: NoInfer<Responses<O>>): Response {
  const { body, ...init } = toHttp(outcome, responses);
  return new Response(body, init);
}

function respond(status: number, contentType: string, data: unknown): HttpResponse {
  const body = BODILESS.includes(status) ? undefined : JSON.stringify(data);
  return { status, headers: body === undefined ? {} : { 'content-type': contentType }, body };
}
