import {
  Inject,
  Module,
  type HttpServer,
  type NestInterceptor,
  type NestModule,
  type OnModuleInit,
} from '@nestjs/common';
import {
  PATH_METADATA,
  REDIRECT_METADATA,
  RENDER_METADATA,
  ROUTE_ARGS_METADATA,
  SSE_METADATA,
} from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import { ApplicationConfig, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { READ_ONLY } from '../../http/body';
import { asTexts } from '../../http/headers';
import { declaredFor } from '../../http/responses';
import { Outcome } from '../../index';
import { handlersIn, usualStatusOf, type Handler } from '../handlers';
import { ANSWERS } from '../tokens';
import { answer, asJson } from './answer';
import { joinCache } from './cache';
import { answerOutcomesOf, otherInterceptorsOf, removeInterceptorFrom } from './enhancers';
import { exchangeOf, openWith, ownResponsesOf, responsesOf, setHead, type AnswerOptions, type Reply } from './exchange';
import { PATTERN } from './interceptor';

/** The metadata key under which a handler knows the application that was last made with it, for Swagger. */
export const APPLICATION = 'casework:application';

/** The handlers that have been seen to return an outcome. */
const succeeded = new WeakSet<object>();

/**
 * Answers the outcomes that an application's handlers return.
 *
 * In Nest, a route's first interceptor makes a small request take 1.5 to 1.8 times as long. So a route that has no
 * other gets none from Casework either: its outcome goes on to the adapter's `reply`, and is answered there.
 */
@Module({})
export class CaseworkAnswers implements NestModule, OnModuleInit {
  readonly routes: readonly Handler[];
  private readonly intercepted = new Set<object>();

  /** By now Nest knows every controller, but has bound no route, and has no global enhancer. */
  constructor(
    @Inject(ANSWERS) readonly options: AnswerOptions,
    readonly modules: ModulesContainer,
    readonly config: ApplicationConfig,
    private readonly host: HttpAdapterHost,
  ) {
    const handlers = handlersIn(modules);
    const has = (key: string, { method }: Handler): boolean => Reflect.hasMetadata(key, method);
    const isRoute = (each: Handler): boolean => has(PATH_METADATA, each) && !has(SSE_METADATA, each);
    this.routes = handlers.filter(isRoute);
    for (const { method } of this.routes) Reflect.defineMetadata(APPLICATION, this, method);
    for (const each of handlers)
      if (has(PATTERN, each) || ownResponsesOf(each.method) || isRoute(each)) answerOutcomesOf(each.method);

    // A guard is the cheapest way to learn which handler a reply belongs to.
    config.addGlobalGuard({
      canActivate: (context) => {
        if (context.getType() === 'http') openWith(context, options);
        return true;
      },
    });
  }

  /** Nest calls this just before it binds the routes, when all global interceptors are known. */
  configure(): void {
    const adapter: HttpServer = this.host.httpAdapter;
    const { reply } = adapter;
    // An exception filter names a status code; a route does not.
    adapter.reply = (response, body, status) =>
      reply.call(adapter, response, status === undefined ? this.finish(body, response) : body, status);

    const globals = this.config.getGlobalInterceptors();
    const hasGlobals = globals.length > 0 || this.config.getGlobalRequestInterceptors().length > 0;
    for (const route of this.routes) {
      if (hasGlobals || !reachesReply(route)) this.intercepted.add(route.method);
    }
    for (const { method } of this.routes)
      if (this.intercepted.has(method)) answerOutcomesOf(method);
      else removeInterceptorFrom(method);

    const built = [...this.modules.values()].flatMap(({ injectables }) => [...injectables.values()]);
    const given = this.routes.flatMap(({ controller, method }) => [controller, method].flatMap(otherInterceptorsOf));
    for (const each of [...globals, ...given, ...built.map(({ instance }) => instance)])
      joinCache(Object(each) as NestInterceptor);
  }

  /** Another application may be made of the same controllers. */
  onModuleInit(): void {
    for (const { method } of this.routes) answerOutcomesOf(method);
  }

  private finish(returned: unknown, reply: Reply): unknown {
    const exchange = exchangeOf(reply);
    if (exchange === undefined) return returned;
    if (Outcome.is(returned)) return asJson(answer(returned, exchange, READ_ONLY), reply);
    const handler = exchange.context.getHandler();
    if (exchange.success) succeeded.add(handler);
    else if (exchange.handled || !this.intercepted.has(handler) || !standsForSuccess(reply, handler)) return returned;
    else {
      const { status, headers } = declaredFor({ status: 'success', type: 'ok' }, responsesOf(handler, this.options));
      setHead(reply, { status, headers: typeof headers === 'object' ? asTexts(headers) : {} });
    }
    return asJson(returned, reply);
  }
}

/** Whether what the handler returns goes straight to the adapter's `reply`. */
function reachesReply({ controller, name, method }: Handler): boolean {
  const parameters = Object.keys(Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, name) ?? {});
  return (
    [controller, method].flatMap(otherInterceptorsOf).length === 0 &&
    ![REDIRECT_METADATA, RENDER_METADATA].some((key) => Reflect.hasMetadata(key, method)) &&
    !parameters.some((key) => [RouteParamtypes.RESPONSE, RouteParamtypes.NEXT].includes(Number(key.split(':')[0])))
  );
}

/** An interceptor has answered in the handler's place, as a hand-written cache does, and has set no status of its own. */
function standsForSuccess({ statusCode }: Reply, handler: object): boolean {
  return (succeeded.has(handler) || ownResponsesOf(handler) !== undefined) && statusCode === usualStatusOf(handler);
}
