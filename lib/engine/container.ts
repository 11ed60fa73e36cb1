// Asking the container for an instance, with a clear error for each way in which that goes wrong.
import type { Collaborator, Definition, MemberFunction } from '../definition/definition';
import { abandon } from '../kind/abandon';
import { isError, isObject, sortOf, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import type { Container } from './options';

export type Methods = Record<string, MemberFunction>;

export function build<T>(container: Container, type: Class<T>, place: string): T {
  let built: unknown;
  try {
    built = container.resolve(type as never);
  } catch (cause) {
    throw new DefinitionError(
      `${place}: the container could not build ${type.name}. ${isError(cause) ? cause.message : String(cause)}`,
      { cause },
    );
  }
  if (isObject(built) && !(built instanceof Promise)) return built as T;
  abandon(built);
  throw new DefinitionError(
    `${place}: the container gave ${sortOf(built)} for ${type.name}. Its resolve() must return the instance at once.`,
  );
}

/** What the use case's own field holds, if it holds anything; else the container's. */
export function buildCollaborator(container: Container, collaborator: Collaborator, instance?: Dictionary): Methods {
  const { type, place, method, field } = collaborator;
  const held = field === undefined ? undefined : (instance?.[field] as Methods | null | undefined);
  // A parent's method of that name is nothing that the field holds.
  if (
    held !== undefined &&
    held !== null &&
    (typeof held !== 'function' || Object.hasOwn(instance as object, field as string))
  ) {
    if (typeof held[method] === 'function') return held;
    throw new DefinitionError(
      `${place} holds ${sortOf(held)}, which has no ${method}() method. Give it an object that has one, or leave it empty.`,
    );
  }
  const built = build(container, type, place) as Methods;
  // A class given to @Validate may be one whose rules are yet to be written.
  if (typeof built[method] === 'function' || (method === 'validate' && !hasMethods(type))) return built;
  throw new DefinitionError(`${place}: ${type.name} has no ${method}() method. Add one, or name another class.`);
}

function hasMethods(type: Class): boolean {
  return Object.getOwnPropertyNames(type.prototype).length > 1;
}

export function sharedInstance({ type }: Definition): DefinitionError {
  return new DefinitionError(
    `${type.name}: the container gave out the same instance twice, so calls would see each other's input. Register the use case as transient, not as a singleton or a value.`,
  );
}
