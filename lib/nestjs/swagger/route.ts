import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import type { Responses } from '../../http/responses';
import { RESPONSES } from '../answering/exchange';

/** What a handler's other decorators say. */
export interface Route {
  readonly hasBody: boolean;
  readonly pathParameters: readonly string[];
  /** What a success answers unless `@Respond` says otherwise. */
  readonly status: number;
  readonly responses: Responses;
  /** What `@ApiResponse` and its kin have documented. */
  readonly documentedStatuses: readonly number[];
  /** What `@ApiBody`, `@ApiQuery` and `@ApiParam` have documented. */
  readonly documentedParameters: readonly { readonly in: string; readonly name?: string }[];
}

const BODILESS = [RequestMethod.GET, RequestMethod.HEAD, RequestMethod.DELETE];

export function routeOf(controller: object, handler: object): Route {
  const method: RequestMethod = Reflect.getMetadata(METHOD_METADATA, handler);
  const paths = [controller, handler].map((each) => Reflect.getMetadata(PATH_METADATA, each)).join();
  return {
    hasBody: !BODILESS.includes(method),
    pathParameters: paths.match(/(?<=[:*])\w+/g) ?? [],
    status: Reflect.getMetadata(HTTP_CODE_METADATA, handler) ?? (method === RequestMethod.POST ? 201 : 200),
    responses: Reflect.getMetadata(RESPONSES, handler) ?? {},
    documentedStatuses: Object.keys(Reflect.getMetadata('swagger/apiResponse', handler) ?? {}).map(Number),
    documentedParameters: Reflect.getMetadata('swagger/apiParameters', handler) ?? [],
  };
}
