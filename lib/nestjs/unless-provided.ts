import { Scope, type Provider, type Type } from '@nestjs/common';
import { SCOPE_OPTIONS_METADATA } from '@nestjs/common/constants';
import type { Class } from '../index';

const DISGUISE = Symbol('Casework: unless provided');
const disguised = new WeakSet<Class>();

/**
 * Provides a class under its own token, which `overrideProvider` needs, unless the module provides it itself.
 *
 * The last provider of a token wins, so one that the module lists later is safe. For one listed earlier, Nest has
 * a single exception: it skips a transient class whose token is taken. So the provider just before the class, as Nest
 * reads it, makes the class pass for transient in that one check. It is then registered with its real scope.
 */
export function unlessProvided(type: Class): Provider[] {
  const disguise = {
    provide: DISGUISE,
    get useValue(): void {
      return passForTransientOnce(type);
    },
  };
  return [disguise, type as Type];
}

function passForTransientOnce(type: Class): void {
  if (disguised.has(type)) return;
  const hasOwn = Reflect.hasOwnMetadata(SCOPE_OPTIONS_METADATA, type);
  const real: unknown = Reflect.getOwnMetadata(SCOPE_OPTIONS_METADATA, type);
  const reveal = (): void => {
    if (!disguised.delete(type)) return;
    if (hasOwn) Reflect.defineMetadata(SCOPE_OPTIONS_METADATA, real, type);
    else Reflect.deleteMetadata(SCOPE_OPTIONS_METADATA, type);
  };
  const options = {
    get scope(): Scope {
      reveal();
      return Scope.TRANSIENT;
    },
  };

  disguised.add(type);
  Reflect.defineMetadata(SCOPE_OPTIONS_METADATA, options, type);
  // Something other than Nest's scanner may have read the provider.
  void Promise.resolve().then(reveal);
}
