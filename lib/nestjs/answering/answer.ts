import { StreamableFile } from '@nestjs/common';
import type { BodyOptions } from '../../http/body';
import { headersFor } from '../../http/headers';
import { refusalOf } from '../../http/problem';
import { declaredFor } from '../../http/responses';
import type { Outcome } from '../../index';
import { isSent, responsesOf, setHead, type Exchange, type Reply } from './exchange';
import { ProblemException } from './problem-filter';
import { bodyOptionsOf, serialize } from './serializer';

/** The body of a success, as plain data. Any other ending is thrown, so that no cache keeps it. */
export function answer(outcome: Outcome, exchange: Exchange, ofTransport?: BodyOptions): unknown {
  const { context, options } = exchange;
  const responses = responsesOf(context.getHandler(), options);
  if (outcome.status !== 'success') {
    // A serializer's `type` and strategy are meant for the success.
    const { groups, version, excludeExtraneousValues, excludePrefixes } = bodyOptionsOf(exchange);
    const ofData = { groups, version, excludeExtraneousValues, excludePrefixes };
    throw new ProblemException(refusalOf(outcome, responses, options, ofData));
  }

  const body = outcome.value instanceof StreamableFile ? outcome.value : serialize(outcome, exchange, ofTransport);
  if (context.getType() === 'http') {
    const { status, headers } = declaredFor(outcome, responses);
    exchange.success = { status, headers: headersFor(outcome, headers) };
    setHead(context.getArgByIndex(1), exchange.success);
  }
  return body;
}

/** Nest would send a bare text as HTML, and `null` as no body. Unless the route has set its own type, they are JSON. */
export function asJson(body: unknown, reply: Reply): unknown {
  if (!isBare(body) || isSent(reply)) return body;
  if (!reply.getHeader('content-type')) reply.header('content-type', 'application/json');
  else if (typeof body === 'string') return body;
  return JSON.stringify(body);
}

export function isBare(body: unknown): boolean {
  return body === null || typeof body === 'string' || typeof body === 'number' || typeof body === 'boolean';
}
