import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { map } from 'rxjs';
import { isBare } from './answer';
import { open, ownResponsesOf, setHead, type Exchange, type Head } from './exchange';
import { markSerialized } from './serializer';

/** What is cached for a success that its body alone would not give again. */
interface Stored {
  readonly caseworkSuccess: Head;
  readonly body: unknown;
}

const joined = new WeakSet<object>();

/** Makes `CacheInterceptor` answer the second time as it did the first. It is known by its shape, as it is no peer. */
export function joinCache(interceptor: NestInterceptor): void {
  if (!('cacheManager' in interceptor && 'trackBy' in interceptor) || joined.has(interceptor)) return;
  joined.add(interceptor);
  const { intercept } = interceptor;

  interceptor.intercept = async (context: ExecutionContext, next: CallHandler) => {
    if (context.getType() !== 'http') return intercept.call(interceptor, context, next);
    const exchange = open(context);
    const packing = { handle: () => next.handle().pipe(map((body) => pack(body, exchange))) };
    return (await intercept.call(interceptor, context, packing)).pipe(map((given) => unpack(given, exchange)));
  };
}

function pack(body: unknown, { context, success, serializer }: Exchange): unknown {
  // A file, or nothing, is never cached.
  if (!success || body === undefined || body === null || typeof Object(body).getStream === 'function') return body;
  const needsMore =
    isBare(body) ||
    serializer ||
    success.status ||
    ownResponsesOf(context.getHandler()) ||
    Object.keys(success.headers).length > 0;
  return needsMore ? ({ caseworkSuccess: success, body } satisfies Stored) : body;
}

function unpack(given: unknown, exchange: Exchange): unknown {
  const { caseworkSuccess, body }: Partial<Stored> = Object(given);
  if (caseworkSuccess === undefined) return given;
  if (!exchange.handled) {
    setHead(exchange.context.getArgByIndex(1), (exchange.success = caseworkSuccess));
    markSerialized(body);
  }
  return body;
}
