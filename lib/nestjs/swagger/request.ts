import { ApiBody, ApiParam, ApiQuery } from '@nestjs/swagger';
import type { JsonSchema } from '../../index';
import type { Route } from './route';

export function describeRequest(input: JsonSchema, place: 'body' | 'query', route: Route): MethodDecorator[] {
  const isOpen = (where: string, name?: string): boolean =>
    !route.documentedParameters.some((each) => each.in === where && (where === 'body' || each.name === name));
  const inPath = fieldsOf(input)
    .filter(([name]) => route.pathParameters.includes(name) && isOpen('path', name))
    .map(([name, schema]) => ApiParam({ name, schema: schema as object }));
  const rest = without(route.pathParameters, input);
  const fields = fieldsOf(rest);

  if (place === 'query') {
    const inQuery = fields
      .filter(([name]) => isOpen('query', name))
      // A query has no way to say null.
      .map(([name, { nullable: _, ...schema }]) =>
        ApiQuery({
          name,
          schema: schema as object,
          required: rest.required?.includes(name) ?? false,
          ...(schema.type === 'object' && { style: 'deepObject', explode: true }),
        }),
      );
    return [...inPath, ...inQuery];
  }

  const isEmpty = fields.length === 0 && !rest.anyOf && (rest.type === undefined || rest.properties !== undefined);
  if (isEmpty || !isOpen('body')) return inPath;
  return [...inPath, ApiBody({ schema: rest as object, required: !mayBeLeftOut(rest) })];
}

function fieldsOf({ properties = {} }: JsonSchema): [string, JsonSchema][] {
  return Object.entries(properties);
}

function mayBeLeftOut({ type, required, anyOf }: JsonSchema): boolean {
  return type === 'object' && !required && (anyOf?.some(mayBeLeftOut) ?? true);
}

function without(names: readonly string[], schema: JsonSchema): JsonSchema {
  const { properties, required = [], anyOf, ...rest } = schema;
  const stillRequired = required.filter((name) => !names.includes(name));
  return {
    ...rest,
    ...(properties && { properties: Object.fromEntries(fieldsOf(schema).filter(([name]) => !names.includes(name))) }),
    ...(stillRequired.length > 0 && { required: stillRequired }),
    ...(anyOf && { anyOf: anyOf.map((choice) => without(names, choice)) }),
  };
}
