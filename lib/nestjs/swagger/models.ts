// What Swagger itself knows of a class: from `@ApiProperty`, `@ApiSchema` and the CLI plugin.
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import type { Class } from '../../index';
import type { Handler } from '../handlers';
import { KEYS } from './keys';
import { writtenOn } from './route';

export type Said = Record<string, unknown>;

const FACTORY = '_OPENAPI_METADATA_FACTORY';

/** The options of each property. A decorator wins over the plugin. */
export function propertiesOf(type: Class): Map<string, Said> {
  const lineage = (each: Class): Class[] => (each?.prototype ? [...lineage(Object.getPrototypeOf(each)), each] : []);
  const ofPlugin: Said = Object.assign({}, ...lineage(type).map((each) => Object(each)[FACTORY]?.()));
  const decorated: string[] = Reflect.getMetadata(KEYS.properties, type.prototype) ?? [];
  const names = [...Object.keys(ofPlugin), ...decorated.map((name) => name.slice(1))];
  return new Map(
    names.map((name) => [
      name,
      { ...Object(ofPlugin[name]), ...Reflect.getMetadata(KEYS.property, type.prototype, name) },
    ]),
  );
}

/** For a property that Swagger says nothing of: `@ApiHideProperty` leaves no trace but that the plugin skips it. */
export function isHidden(type: Class, name: string): boolean {
  return Object.hasOwn(type, FACTORY) && Reflect.hasOwnMetadata('design:type', type.prototype, name);
}

/** The options of its `@ApiSchema`, with its name. */
export function headOf(type: Class): { name: string; description?: string } {
  return { name: type.name, ...Reflect.getOwnMetadata(KEYS.schema, type)?.at(-1) };
}

/** A type may be written `() => Class`, `[Class]` or `() => [Class]`. */
export function typeIn({ type, isArray }: Said): { type: unknown; isList: boolean } {
  const given: unknown = typeof type === 'function' && type.name === 'type' ? type() : type;
  return { type: Array.isArray(given) ? given[0] : given, isList: Array.isArray(given) || isArray === true };
}

/** The names of the components that Swagger makes by itself for these routes. */
export function takenNames(routes: readonly Omit<Handler, 'module'>[]): Set<string> {
  const found = new Set<unknown>(routes.flatMap(modelsOf));
  const names = new Set<string>();
  for (const type of found as Set<Class>) {
    if (typeof type !== 'function' || !type.prototype) continue;
    names.add(headOf(type).name);
    for (const said of propertiesOf(type).values()) found.add(typeIn(said).type);
    for (const extra of Reflect.getMetadata(KEYS.extraModels, type) ?? []) found.add(extra);
  }
  return names;
}

function modelsOf({ controller, name, method }: Omit<Handler, 'module'>): unknown[] {
  const own: unknown = Reflect.getMetadata(KEYS.useCase, method);
  const read = <T>(key: string, target: object = method): T | undefined => Reflect.getMetadata(key, target);
  const { parameters = [], responses } = own
    ? writtenOn(method)
    : { parameters: read<object[]>(KEYS.parameters), responses: read<object>(KEYS.responses) };
  const mentions = [
    ...parameters,
    ...Object.values({ ...responses }),
    ...Object.values({ ...read<object>(KEYS.responses, controller) }),
  ];

  const types: unknown[] = Reflect.getMetadata(PARAMTYPES_METADATA, controller.prototype, name) ?? [];
  const bodies = Object.keys(Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, name) ?? {})
    .map((key) => key.split(':').map(Number))
    .flatMap(([place, index]) => (place === RouteParamtypes.BODY && !own ? [types[index as number]] : []));
  const extras = [controller, method].flatMap((target) => read<unknown[]>(KEYS.extraModels, target) ?? []);
  return [...mentions.map((said) => typeIn(said as Said).type), ...bodies, ...extras.filter((each) => each !== own)];
}
