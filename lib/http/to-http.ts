import { DefinitionError, Outcome } from '../index';
import { READ_ONLY, toBody } from './body';
import { headersFor } from './headers';
import { assertHttpOptions, refusalOf, type HttpOptions } from './problem';
import { assertResponses, declaredFor, type Responses } from './responses';

/** A response in the terms that every HTTP framework takes. */
export interface HttpResponse {
  /** The status code. */
  readonly status: number;
  /** The content type, when there is a body, and the answer's own headers. */
  readonly headers: Record<string, string>;
  /** JSON text, or none. */
  readonly body: string | undefined;
}

export const BODILESS = [204, 205, 304];

/**
 * The response for an outcome: the value of a success, else an RFC 9457 problem.
 * An exception is rethrown, for the framework to log and answer.
 *
 * @example
 * const { status, headers, body } = toHttp(outcome, { success: 201, userRequired: 401 });
 * response.writeHead(status, headers).end(body);
 */
export function toHttp<O extends Outcome>(
  outcome: O,
  responses?: NoInfer<Responses<O>>,
  options?: HttpOptions,
): HttpResponse;
export function toHttp(outcome: Outcome, responses: Responses = {}, options?: HttpOptions): HttpResponse {
  if (!Outcome.is(outcome))
    throw new DefinitionError('Only an outcome can be made a response. Put "await" before execute(…) to get one.');
  const place = `The responses for ${outcome.useCase.name}`;
  assertResponses(responses, place);
  if (options !== undefined) assertHttpOptions(options, place);

  if (outcome.status !== 'success') {
    const { problem, headers, body } = refusalOf(outcome, responses, options ?? {});
    return respond(problem.status, headers, body);
  }
  const { status = outcome.value === undefined ? 204 : 200, headers } = declaredFor(outcome, responses);
  return respond(
    status,
    { 'content-type': 'application/json', ...headersFor(outcome, headers) },
    toBody(outcome, READ_ONLY),
  );
}

/**
 * As `toHttp`, but gives a Fetch `Response`: for Hono, Next.js, Bun and the like.
 *
 * @example
 * app.post('/repos', async (c) => toResponse(await execute(CreateRepository, await c.req.json()), { success: 201 }));
 */
export function toResponse<O extends Outcome>(
  outcome: O,
  responses?: NoInfer<Responses<O>>,
  options?: HttpOptions,
): Response {
  const { body, ...init } = toHttp(outcome, responses, options);
  return new Response(body, init);
}

function respond(status: number, headers: Record<string, string>, data: unknown): HttpResponse {
  const body = BODILESS.includes(status) ? undefined : textOf(data, headers['content-type']);
  if (body === undefined) delete headers['content-type'];
  return { status, headers, body };
}

/** JSON, unless it is a text and its answer has given it another content type. */
export function textOf(data: unknown, contentType = 'json'): string | undefined {
  return typeof data === 'string' && !contentType.includes('json') ? data : JSON.stringify(data);
}
