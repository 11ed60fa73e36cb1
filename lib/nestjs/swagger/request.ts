import type { JsonSchema } from '../../index';
import type { Components, Naming } from './components';
import type { InputSchema } from './input';
import { KEYS } from './keys';
import { headOf } from './models';
import type { Route } from './route';

/** As `@ApiParam`, `@ApiQuery`, `@ApiBody` and `@ApiConsumes` would record it. */
interface Request {
  readonly parameters: readonly object[];
  readonly consumes?: string;
}

export function describeRequest(
  { name, type, schema: input, isTaken }: InputSchema,
  place: 'body' | 'query',
  route: Route,
  components: Components,
): Request {
  const { pathParameters, written } = route;
  const isOpen = (where: string, name?: string): boolean =>
    !written.parameters?.some((each) => each.in === where && (where === 'body' || each.name === name));
  const naming: Naming = { name: type ? headOf(type).name : name, role: 'Input' };
  const parametersFor = (where: 'path' | 'query', isThere: (name: string) => boolean): object[] => {
    const wanted = fieldsOf(input).filter(([name]) => isThere(name) && isOpen(where, name));
    const picked = { properties: Object.fromEntries(wanted), required: input.required };
    const { required = [], ...converted } = components.convert(picked, input, naming);
    // Neither a path nor a query has a way to say null.
    return fieldsOf(converted).map(([name, { nullable: _, description, deprecated, ...schema }]) => ({
      name,
      in: where,
      required: where === 'path' || required.includes(name),
      ...(description !== undefined && { description }),
      ...(deprecated !== undefined && { deprecated }),
      schema: schema.enum ? { ...schema, enum: schema.enum.filter((value) => value !== null) } : schema,
      ...(components.resolve(schema.items ?? schema).type === 'object' && { style: 'deepObject', explode: true }),
    }));
  };

  const inPath = [
    ...parametersFor('path', (name) => pathParameters.includes(name)),
    // OpenAPI wants every part of the path listed, also one that the use case does not take.
    ...pathParameters
      .filter((name) => isOpen('path', name) && !input.properties?.[name] && !route.namedParameters.includes(name))
      .map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
  ];
  if (place === 'query')
    return { parameters: [...inPath, ...parametersFor('query', (name) => !pathParameters.includes(name))] };

  const rest = without(pathParameters, input);
  const isEmpty =
    fieldsOf(rest).length === 0 && !rest.anyOf && !rest.oneOf && (rest.properties ? true : !rest.type && !isTaken);
  if (isEmpty || !isOpen('body')) return { parameters: inPath };

  const isWhole = fieldsOf(rest).length === fieldsOf(input).length;
  const schema: JsonSchema = rest.items?.properties
    ? { type: 'array', items: components.add({ ...rest.items, $defs: rest.$defs }, naming) }
    : components.add(rest, isWhole || !type ? naming : { ...naming, name: `${naming.name}Body` });
  const body = { in: 'body', type: String, schema, required: !mayBeLeftOut(components.resolve(schema)) };
  const saysConsumes = written.consumes ?? Reflect.getMetadata(KEYS.consumes, route.controller);
  const hasFiles = JSON.stringify(rest).includes('"format":"binary"');
  return { parameters: [...inPath, body], consumes: hasFiles && !saysConsumes ? 'multipart/form-data' : undefined };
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
