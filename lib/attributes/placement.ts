// Every decorator's first job: to find where it stands, and to refuse a wrong place.
import { isObject } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { leaveTrace } from './traces';

export function assertLegacyDecorator(decorator: string, context: unknown): void {
  if (!isObject(context) || !('kind' in context)) return;
  throw new DefinitionError(
    `${decorator} on ${String(context.name)} was compiled as a standard decorator. Set "experimentalDecorators": true in the tsconfig.json that covers this file.`,
  );
}

/** Without its parentheses, a decorator is handed the member in place of its arguments, and would record nothing. */
export function assertCalled(decorator: string, [target, key]: readonly unknown[]): void {
  assertLegacyDecorator(decorator, isObject(key) && 'addInitializer' in key ? key : undefined);
  if (typeof key === 'string')
    throw new DefinitionError(`${Object(target).constructor.name}.${key}: write ${decorator}() with its parentheses.`);
}

/** The class and name of the instance member that a decorator stands on. Throws if it stands anywhere else. */
export function placeOf(
  decorator: string,
  [target, key, position]: readonly unknown[],
): { owner: Class; name: string } {
  assertLegacyDecorator(decorator, key);
  const owner = (typeof target === 'function' ? target : Object(target).constructor) as Class;
  const refuse = (where: string): never => {
    throw new DefinitionError(
      `${owner.name}${key === undefined ? '' : `.${String(key)}`}: ${decorator} cannot stand on ${where}. Move it to a public instance member.`,
    );
  };
  if (typeof position === 'number') refuse('a parameter');
  if (typeof target === 'function') refuse(key === undefined ? 'a class' : 'a static member');
  if (typeof key !== 'string') refuse('a member named by a symbol');
  if (isObject(position) && (position.get || position.set)) refuse('a getter or setter');
  leaveTrace(owner, key as string);
  return { owner, name: key as string };
}
