import type { Collaborator, Definition } from '../definition/definition';
import { abandon } from '../kind/abandon';
import { isError, isObject, sortOf, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { claim } from './hidden';
import type { Container } from './options';
import type { Methods, Run } from './run';

export function resolve<T>(container: Container, type: Class<T>, place: string): T {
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

export function resolveCollaborator(container: Container, { type, place, method }: Collaborator): Methods {
  const built = resolve(container, type, place) as Methods;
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

/** Builds the use case and all that its members name, and fills its fields. */
export function assemble(run: Run): void {
  const { definition, session } = run;
  if (definition.isFlow) return;
  const instance = resolve(session.container, definition.type, definition.name) as Dictionary;
  if (!claim(instance)) throw sharedInstance(definition);

  run.instance = instance;
  run.collaborators = new Array<Methods>(definition.collaborators.length);
  for (const collaborator of definition.collaborators) {
    const built = (run.collaborators[collaborator.slot] = resolveCollaborator(session.container, collaborator));
    if (collaborator.field !== undefined) instance[collaborator.field] = built;
  }
  for (const { name, inner } of definition.steps) if (inner) instance[name] = session.runnerOf(inner.type);
}
