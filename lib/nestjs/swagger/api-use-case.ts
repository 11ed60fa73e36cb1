import { ApiExtraModels } from '@nestjs/swagger';
import { DefinitionError, explain, type Class } from '../../index';
import { outputSchemaOf } from '../../internal';
import { Components } from './components';
import { inputSchemaOf } from './input';
import { KEYS } from './keys';
import { describeRequest } from './request';
import { describeResponses } from './responses';
import { routeOf } from './route';

/** The options of `@ApiUseCase`. */
export interface ApiUseCaseOptions {
  /** Where the input is sent. By default, in the query for GET, HEAD and DELETE, and else in the body. */
  readonly in?: 'body' | 'query';
}

/**
 * Documents a route: its request from the use case's input, its success from `@Output`, and its problems from
 * `@Respond` and the application's answers. Swagger's own decorators win over it.
 *
 * @example
 * @Post() @ApiUseCase(CreateRepository) @Respond({ userRequired: 401 })
 * post(@RequestInput() input: unknown) { return this.create.execute(input); }
 */
export function ApiUseCase(useCase: Class, options: ApiUseCaseOptions = {}): MethodDecorator {
  const explanation = explain(useCase);
  const input = inputSchemaOf(useCase);
  if (![undefined, 'body', 'query'].includes(options.in))
    throw new DefinitionError(`@ApiUseCase(${explanation.name}): "in" must be 'body' or 'query'.`);

  return (target, key, descriptor) => {
    if (typeof descriptor?.value !== 'function')
      throw new DefinitionError(`@ApiUseCase(${explanation.name}) goes on a route's method.`);

    /**
     * The other decorators have yet to run, and there is no application. Swagger calls a lazy model, which it knows by
     * this name, just before it reads the route: so the route is described then, anew for each document.
     */
    function type(): object {
      const route = routeOf(target.constructor as Class, String(key));
      const components = new Components(route);
      const output = outputSchemaOf(useCase);
      const success = output && components.add(output, { name: `${explanation.name}Output`, role: 'Output' });
      const request = describeRequest(input, options.in ?? (route.hasBody ? 'body' : 'query'), route, components);
      const { description } = explanation;

      route.write(KEYS.parameters, [...(route.written.parameters ?? []), ...request.parameters]);
      route.write(KEYS.responses, describeResponses(explanation, success, route));
      if (request.consumes) route.write(KEYS.consumes, [request.consumes]);
      if (description !== undefined) {
        const said = Object.entries(route.written.operation ?? {}).filter(([, value]) => value !== '');
        route.write(KEYS.operation, { summary: description.split('\n')[0], description, ...Object.fromEntries(said) });
      }
      return components.asModel();
    }
    Reflect.defineMetadata(KEYS.useCase, type, descriptor.value);
    ApiExtraModels(type)(target, key, descriptor);
  };
}
