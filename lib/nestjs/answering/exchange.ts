import type { ExecutionContext } from '@nestjs/common';
import type { BodyOptions } from '../../http/body';
import type { HttpOptions } from '../../http/problem';
import { overlay, type Responses } from '../../http/responses';

/** The metadata key of a handler's `@Respond`. */
export const RESPONSES = 'casework:responses';

/** How a whole application answers. */
export interface AnswerOptions extends HttpOptions {
  /** The answers of every route. For the same key, a route's `@Respond` wins. */
  readonly responses?: Responses;
}

/** What Express's response and Fastify's reply have in common. */
export interface Reply {
  /** Express */
  readonly headersSent?: boolean;
  /** Fastify */
  readonly sent?: boolean;
  readonly statusCode: number;
  status(code: number): unknown;
  header(name: string, value: string): unknown;
  getHeader(name: string): unknown;
  send(body: string | undefined): unknown;
}

/** What a success sets beside its body. */
export interface Head {
  readonly status?: number;
  readonly headers: Record<string, string>;
}

/** One call of a handler, and what is learnt of it on the way in and out. */
export interface Exchange {
  readonly context: ExecutionContext;
  options: AnswerOptions;
  /** Whether `CaseworkModule` will see the body before it is sent. */
  hasModule?: boolean;
  /** The options of the `ClassSerializerInterceptor` that the call has passed. */
  serializer?: BodyOptions;
  /** Whether interceptors have let the call through to its handler. */
  handled?: boolean;
  success?: Head;
}

/** A WeakMap would keep each request alive through a collection of young objects. */
const EXCHANGE = Symbol('Casework exchange');

interface Holder {
  [EXCHANGE]?: Exchange;
}

/** Guards and interceptors each get a context of their own, so over HTTP the reply stands for the call. */
export function open(context: ExecutionContext): Exchange {
  return (((replyOf(context) ?? context) as Holder)[EXCHANGE] ??= { context, options: {} });
}

/** For an application that has `CaseworkModule`. */
export function openWith(context: ExecutionContext, options: AnswerOptions): void {
  const reply = replyOf(context) as Holder | undefined;
  if (reply) reply[EXCHANGE] = { context, options, hasModule: true, success: undefined };
}

/** A library that calls handlers of its own gets the type 'http' too, unless it names another. */
function replyOf(context: ExecutionContext): Reply | undefined {
  const reply = context.getType() === 'http' ? context.getArgByIndex<Reply | undefined>(1) : undefined;
  return typeof reply?.header === 'function' ? reply : undefined;
}

export function exchangeOf(reply: Reply): Exchange | undefined {
  return (reply as Holder)[EXCHANGE];
}

export function ownResponsesOf(handler: object): Responses | undefined {
  return Reflect.getMetadata(RESPONSES, handler);
}

const overlays = new WeakMap<object, { shared: Responses | undefined; all: Responses }>();

export function responsesOf(handler: object, { responses: shared }: AnswerOptions): Responses {
  const known = overlays.get(handler);
  if (known && known.shared === shared) return known.all;
  const all = overlay(shared ?? {}, ownResponsesOf(handler) ?? {});
  overlays.set(handler, { shared, all });
  return all;
}

/** Whether a handler with `@Res()` has answered by itself. */
export function isSent({ headersSent, sent }: Reply): boolean {
  return headersSent === true || sent === true;
}

export function setHead(reply: Reply, { status, headers }: Head): void {
  if (isSent(reply)) return;
  if (status !== undefined) reply.status(status);
  for (const name of Object.keys(headers)) reply.header(name, headers[name] as string);
}
