import { RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, MODULE_PATH, PATH_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import type { Responses } from '../../http/responses';
import type { Class } from '../../index';
import { APPLICATION, type CaseworkAnswers } from '../answering/application';
import { ownResponsesOf, responsesOf } from '../answering/exchange';
import { usualStatusOf } from '../handlers';
import { KEYS } from './keys';

export type ApiResponses = Record<string, Record<string, unknown>>;

/** What Swagger's own decorators have written on a handler. */
interface Written {
  readonly parameters?: readonly { readonly in: string; readonly name?: string }[];
  readonly responses?: ApiResponses;
  readonly consumes?: readonly string[];
  readonly operation?: object;
}

/** What a handler's other decorators, its controller and its application say. */
export interface Route {
  /** None without `CaseworkModule`. */
  readonly application: CaseworkAnswers | undefined;
  readonly controller: Class;
  readonly hasBody: boolean;
  readonly pathParameters: readonly string[];
  /** Those that a `@Param(name)` has already made known to Swagger. */
  readonly namedParameters: readonly unknown[];
  /** What a success answers unless `responses` says otherwise. */
  readonly status: number;
  /** Its own, over the application's. */
  readonly responses: Responses;
  readonly ownKeys: readonly string[];
  readonly written: Written;
  write(key: string, value: unknown): void;
}

const BODILESS = [RequestMethod.GET, RequestMethod.HEAD, RequestMethod.DELETE];
const originals = new WeakMap<object, Written>();

export function routeOf(owner: Class, name: string): Route {
  const handler: object = owner.prototype[name];
  const application: CaseworkAnswers | undefined = Reflect.getMetadata(APPLICATION, handler);
  const bound = application?.routes.find(({ method }) => method === handler);
  const controller = bound?.controller ?? owner;
  const paths = [
    application?.config.getGlobalPrefix(),
    bound && Reflect.getMetadata(MODULE_PATH + application?.modules.applicationId, bound.module),
    ...[controller, handler].map((each) => Reflect.getMetadata(PATH_METADATA, each)),
  ];
  return {
    application,
    controller,
    hasBody: !BODILESS.includes(Reflect.getMetadata(METHOD_METADATA, handler)),
    pathParameters: [...new Set(paths.join().match(/(?<=(?<![:\\]):|\*)\w+/g))],
    namedParameters: Object.entries<{ data?: unknown }>(Reflect.getMetadata(ROUTE_ARGS_METADATA, owner, name) ?? {})
      .filter(([key]) => key.startsWith(`${RouteParamtypes.PARAM}:`))
      .map(([, { data }]) => data),
    status: usualStatusOf(handler),
    responses: responsesOf(handler, application?.options ?? {}),
    ownKeys: Object.keys(ownResponsesOf(handler) ?? {}),
    written: writtenOn(handler),
    write: (key, value) => Reflect.defineMetadata(key, value, handler),
  };
}

/** As it was before `@ApiUseCase` first added to it. */
export function writtenOn(handler: object): Written {
  const read = (key: keyof Written): never => Reflect.getMetadata(KEYS[key], handler) as never;
  if (!originals.has(handler)) {
    const [parameters, responses] = [read('parameters'), read('responses')];
    originals.set(handler, { parameters, responses, consumes: read('consumes'), operation: read('operation') });
  }
  return originals.get(handler) as Written;
}
