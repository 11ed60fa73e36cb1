import { DefinitionError, explain, toJsonSchema, type Class } from '../../index';
import { toOpenApi } from './open-api-schema';
import { describeRequest } from './request';
import { describeResponses } from './responses';
import { routeOf } from './route';

/** The options of `@ApiUseCase`. */
export interface ApiUseCaseOptions {
  /** Where the input is sent. By default, in the query for GET, HEAD and DELETE, and else in the body. */
  readonly in?: 'body' | 'query';
}

/**
 * Documents a route: its request from the use case's attributes and their rules, its responses from `@Respond`.
 * An attribute that the route's path names is a path parameter. Swagger's own decorators win over it.
 *
 * @example
 * @Post() @ApiUseCase(CreateRepository) @Respond({ userRequired: 401 })
 * post(@Body() body: unknown) { return this.create.execute(body); }
 */
export function ApiUseCase(useCase: Class, options: ApiUseCaseOptions = {}): MethodDecorator {
  const explanation = explain(useCase);
  const schema = toOpenApi(toJsonSchema(useCase));
  if (![undefined, 'body', 'query'].includes(options.in))
    throw new DefinitionError(`@ApiUseCase(${explanation.name}): "in" must be 'body' or 'query'.`);

  return (target, key, method) => {
    if (typeof method?.value !== 'function')
      throw new DefinitionError(`@ApiUseCase(${explanation.name}) goes on a route's method.`);
    // The decorators above this one, and the controller's, have yet to run. No application is made before this is done.
    void Promise.resolve().then(() => {
      const descriptor = Object.getOwnPropertyDescriptor(target, key) ?? method;
      const route = routeOf(target.constructor, descriptor.value);
      const decorators = [
        ...describeRequest(schema, options.in ?? (route.hasBody ? 'body' : 'query'), route),
        ...describeResponses(explanation, route),
      ];
      for (const decorate of decorators) decorate(target, key, descriptor);
    });
  };
}
