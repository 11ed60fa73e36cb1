import {
  Exclude,
  Expose,
  Transform,
  TransformationType,
  type TransformFnParams,
  type TransformMetadata,
  type TypeMetadata,
} from 'class-transformer';
import { lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { seesDecorators, storage } from './storage';

const tables = storage as unknown as Record<
  '_typeMetadatas' | '_transformMetadatas' | '_exposeMetadatas',
  Map<unknown, Map<string | undefined, unknown>>
>;

export type Transformer = (params: TransformFnParams) => unknown;
export type TypeDecoration = Pick<TypeMetadata, 'typeFunction' | 'options'>;

/** What the user's own class-transformer decorators say of a property. */
export interface Decorations {
  readonly key: string;
  readonly exposed: boolean;
  readonly excluded: boolean;
  readonly type: TypeDecoration | undefined;
  readonly transforms: readonly Transformer[];
}

/** The options of the decorators that `@Attribute` applies, by which they are told from the user's. */
const OUR_EXPOSE = { toClassOnly: true };
const OUR_TRANSFORM = { toClassOnly: true };
const unguarded = new WeakMap<Transformer, Transformer>();

export function decorationsOf(type: Class, name: string): Decorations {
  const expose = storage.findExposeMetadata(type, name)?.options;
  const exposed =
    storage.getExposedProperties(type, TransformationType.PLAIN_TO_CLASS).includes(name) && expose !== OUR_EXPOSE;
  return {
    key: (exposed && expose?.name) || name,
    exposed,
    excluded:
      storage.getExcludedProperties(type, TransformationType.PLAIN_TO_CLASS).includes(name) ||
      Boolean(exposed && expose?.groups?.length),
    type: storage.findTypeMetadata(type, name),
    transforms: storage
      .findTransformMetadatas(type, name, TransformationType.PLAIN_TO_CLASS)
      .filter(({ options }) => options !== OUR_TRANSFORM && !options?.groups?.length)
      .map(({ transformFn }) => unguarded.get(transformFn) ?? transformFn),
  };
}

/** What the user's own class-transformer decorators say of a property that is on its way out. */
export function outgoingDecorationsOf(type: Class, name: string): Omit<Decorations, 'key' | 'type'> {
  const { CLASS_TO_PLAIN } = TransformationType;
  const exposed = storage.getExposedProperties(type, CLASS_TO_PLAIN).includes(name);
  return {
    exposed,
    excluded:
      storage.getExcludedProperties(type, CLASS_TO_PLAIN).includes(name) ||
      Boolean(exposed && storage.findExposeMetadata(type, name).options.groups?.length),
    transforms: storage
      .findTransformMetadatas(type, name, CLASS_TO_PLAIN)
      .filter(({ options }) => !options?.groups?.length)
      .map(({ transformFn }) => unguarded.get(transformFn) ?? transformFn),
  };
}

/** The properties that carry `@Expose`, `@Type` or `@Transform`. */
export function decoratedProperties(type: Class): string[] {
  assertOneCopy(type);
  const keysOn = (owner: Class): (string | undefined)[] =>
    [tables._exposeMetadatas, tables._typeMetadatas, tables._transformMetadatas].flatMap((table) => [
      ...(table.get(owner)?.keys() ?? []),
    ]);
  return lineageOf(type)
    .flatMap(keysOn)
    .filter((name) => name !== undefined);
}

/** The `convert` of each `@Attribute` that this very class carries, be it written there or copied by a mapped type. */
export function registeredOn(type: Class): Transformer[] {
  const recorded = [...(tables._transformMetadatas.get(type)?.values() ?? [])] as TransformMetadata[][];
  return recorded.flatMap((each) => each.find(({ options }) => options === OUR_TRANSFORM)?.transformFn ?? []);
}

/** A class-level `@Exclude()` leaves only the exposed properties. */
export function excludesByDefault(type: Class): boolean {
  return storage.getStrategy(type) === 'excludeAll';
}

export function transform(transforms: readonly Transformer[], value: unknown, key: string, obj: object): unknown {
  return transforms.reduce(
    (value, each) => each({ value, key, obj, type: TransformationType.PLAIN_TO_CLASS, options: {} }),
    value,
  );
}

/** Makes `plainToInstance` end the property with `convert`, and `instanceToPlain` leave it out if it is secret. */
export function registerAttribute(type: Class, name: string, secret: boolean, convert: Transformer): void {
  if (!storage.findExposeMetadata(type, name)) Expose(OUR_EXPOSE)(type.prototype, name);
  if (secret && !storage.findExcludeMetadata(type, name)) Exclude({ toPlainOnly: true })(type.prototype, name);
  Transform(convert, OUR_TRANSFORM)(type.prototype, name);

  // Transforms run from the last recorded to the first, and ours must come after the user's.
  const recorded = (tables._transformMetadatas.get(type)?.get(name) ?? []) as TransformMetadata[];
  recorded.unshift(...recorded.splice(-1));

  // Exposing the property must not make the user's transforms run for a key that is absent.
  for (const metadata of recorded.slice(1)) {
    const original = metadata.transformFn;

    metadata.transformFn = (params) =>
      params.type === TransformationType.PLAIN_TO_CLASS && !(name in params.obj) && !decorationsOf(type, name).exposed
        ? params.value
        : original(params);
    unguarded.set(metadata.transformFn, original);
  }
}

function assertOneCopy(type: Class): void {
  if (seesDecorators) return;
  throw new DefinitionError(
    `${type.name}: the bundle holds two copies of class-transformer. Make the bundler prefer a package's "main" to its "module" (mainFields), or leave class-transformer external.`,
  );
}
