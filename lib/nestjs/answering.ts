import { StreamableFile, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import {
  EXCEPTION_FILTERS_METADATA,
  INTERCEPTORS_METADATA,
  PATH_METADATA,
  SSE_METADATA,
} from '@nestjs/common/constants';
import { CLASS_SERIALIZER_OPTIONS } from '@nestjs/common/serializer/class-serializer.constants';
import { MetadataScanner, type ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import { map } from 'rxjs';
import { toBody, type Audience } from '../http/body';
import { toProblem } from '../http/problem';
import { declaredFor, type Responses } from '../http/responses';
import { Outcome } from '../index';
import { isSent, ProblemException, ProblemFilter, type Reply } from './problem-filter';

/** The metadata key of a handler's `@Respond`. */
export const RESPONSES = 'casework:responses';

/** The replies whose body is the value of a success. */
const successes = new WeakSet<Reply>();

/**
 * Runs next to the handler, so that no other interceptor sees an outcome: a serializer would write it out whole.
 * They see a success as its value, and a failure as an `HttpException`, which no cache keeps.
 */
const innermost: NestInterceptor = {
  intercept: (context, next) =>
    context.getType() === 'http'
      ? next.handle().pipe(map((returned: unknown) => (Outcome.is(returned) ? answer(returned, context) : returned)))
      : next.handle(),
};

/** Nest would send a bare text as HTML, and `null` as no body. Unless the route has set its own type, they are JSON. */
const outermost: NestInterceptor = {
  intercept: (context, next) =>
    next.handle().pipe(
      map((body: unknown) => {
        const reply = context.getArgByIndex<Reply>(1);
        const isBare = body === null || ['string', 'number', 'boolean'].includes(typeof body);
        if (!isBare || !successes.has(reply) || isSent(reply) || reply.getHeader('content-type')) return body;
        reply.header('content-type', 'application/json');
        return JSON.stringify(body);
      }),
    ),
};

const filter = new ProblemFilter();

function answer(outcome: Outcome, context: ExecutionContext): unknown {
  const responses: Responses = Reflect.getMetadata(RESPONSES, context.getHandler()) ?? {};
  if (outcome.status !== 'success') throw new ProblemException(toProblem(outcome, responses, audienceOf(context)));

  const reply = context.switchToHttp().getResponse<Reply>();
  const { status } = declaredFor(outcome, responses);
  if (status !== undefined && !isSent(reply)) reply.status(status);
  successes.add(reply);
  return outcome.value instanceof StreamableFile ? outcome.value : toBody(outcome, audienceOf(context));
}

/** The groups and version of the route's `@SerializeOptions`. */
function audienceOf(context: ExecutionContext): Audience {
  const { groups, version }: Audience =
    Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, context.getHandler()) ??
    Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, context.getClass()) ??
    {};
  return { groups, version };
}

/** Makes a handler's outcomes its answers. The last interceptor is the innermost, and the last filter is asked first. */
export function answerOutcomesOf(handler: object): void {
  putLast(INTERCEPTORS_METADATA, innermost, handler);
  putLast(EXCEPTION_FILTERS_METADATA, filter, handler);
}

function putLast(key: string, enhancer: object, handler: object): void {
  const others = (Reflect.getMetadata(key, handler) ?? []).filter((each: unknown) => each !== enhancer);
  Reflect.defineMetadata(key, [...others, enhancer], handler);
}

/** For a provider's factory: by then Nest knows every controller, but has bound no route and no global interceptor. */
export function answerOutcomesIn(modules: ModulesContainer, config: ApplicationConfig): void {
  const scanner = new MetadataScanner();
  const prototypes = [...modules.values()].flatMap(({ controllers }) =>
    [...controllers.values()].map(({ metatype }) => metatype?.prototype),
  );
  prototypes
    .flatMap((prototype) => scanner.getAllMethodNames(prototype).map((name): object => prototype[name]))
    .filter((method) => Reflect.hasMetadata(PATH_METADATA, method) && !Reflect.hasMetadata(SSE_METADATA, method))
    .forEach(answerOutcomesOf);
  config.addGlobalInterceptor(outermost);
}
