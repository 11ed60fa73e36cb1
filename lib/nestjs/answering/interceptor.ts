import {
  HttpException,
  Inject,
  Injectable,
  InternalServerErrorException,
  Logger,
  Optional,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, map, type Observable } from 'rxjs';
import { Outcome } from '../../index';
import { ANSWERS } from '../tokens';
import { answer, asJson } from './answer';
import { open, ownResponsesOf, type AnswerOptions, type Exchange } from './exchange';
import { markSerialized, serialize } from './serializer';

/** The metadata key of `@MessagePattern` and `@EventPattern`. */
export const PATTERN = 'microservices:pattern';

/** Runs next to the handler, so that no other interceptor sees an outcome: a serializer would write it out whole. */
@Injectable()
export class OutcomeInterceptor implements NestInterceptor {
  /** `options` are absent where no `CaseworkModule` has built it. */
  constructor(@Optional() @Inject(ANSWERS) private readonly options?: AnswerOptions) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const exchange = open(context);
    if (this.options) exchange.options = this.options;
    exchange.handled = true;
    const answered = (convert: (outcome: Outcome) => unknown): Observable<unknown> =>
      next.handle().pipe(map((returned: unknown) => (Outcome.is(returned) ? convert(returned) : returned)));

    const [transport, handler] = [context.getType<string>(), context.getHandler()];
    if (transport === 'http') return answered((outcome) => answerOverHttp(outcome, exchange));
    if (ownResponsesOf(handler) === undefined)
      return Reflect.hasMetadata(PATTERN, handler)
        ? answered((outcome) => asMessage(outcome, exchange))
        : next.handle();
    if (transport === 'rpc') return answered((outcome) => answer(outcome, exchange));
    if (transport === 'graphql')
      return answered((outcome) => answer(outcome, exchange, { keepDates: true })).pipe(catchError(hideCause));
    return next.handle();
  }
}

/** With `CaseworkModule`, a text is made JSON later, once the other interceptors have seen it. */
function answerOverHttp(outcome: Outcome, exchange: Exchange): unknown {
  const body = answer(outcome, exchange);
  return exchange.hasModule ? body : asJson(body, exchange.context.getArgByIndex(1));
}

/** What `toJSON` gives, less what the value's classes exclude. */
function asMessage(outcome: Outcome, exchange: Exchange): object {
  const { status, type } = outcome;
  const isCaseworks = type === 'validationFailed' || type === 'exception';
  const message = isCaseworks
    ? outcome.toJSON()
    : { status, type, value: serialize(outcome, exchange, { trusted: true }) };
  if (exchange.serializer) markSerialized(message);
  return message;
}

/** GraphQL sends any error's message. Over HTTP, only one that was written for the client is sent. */
function hideCause(error: unknown): never {
  if (error instanceof HttpException || Object(error).name === 'GraphQLError') throw error;
  new Logger('ExceptionsHandler').error(Outcome.scrub(error, String(Object(error).stack ?? error)));
  throw new InternalServerErrorException(undefined, { cause: error });
}
