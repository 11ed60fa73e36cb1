import { Scope, type ClassProvider, type ScopeOptions } from '@nestjs/common';
import { SCOPE_OPTIONS_METADATA } from '@nestjs/common/constants';
import type { Class } from '../index';
import { tokensFor } from './tokens';

const ARGUMENTS = Symbol('arguments');

/** What Nest would inject into a use case: its constructor's arguments, and its properties under their own names. */
export interface Parts {
  readonly [ARGUMENTS]: unknown[];
}

export const partsToken = tokensFor('Parts');

/**
 * Nest builds a provider once, and asynchronously; a call needs a new use case at once. So Nest builds a twin that
 * has the use case's name and metadata, and only keeps what it is given. Every way to inject, every scope and
 * every error message is then Nest's own.
 */
export function provideParts(useCase: Class): ClassProvider {
  class Twin implements Parts {
    readonly [ARGUMENTS]: unknown[];

    constructor(...args: unknown[]) {
      this[ARGUMENTS] = args;
    }
  }
  Object.defineProperty(Twin, 'name', { value: useCase.name });
  Object.setPrototypeOf(Twin, Object.getPrototypeOf(useCase));
  for (const key of Reflect.getOwnMetadataKeys(useCase))
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, useCase), Twin);

  const options: ScopeOptions | undefined = Reflect.getMetadata(SCOPE_OPTIONS_METADATA, useCase);
  const scope = options?.scope === Scope.REQUEST ? Scope.REQUEST : Scope.DEFAULT;
  return { provide: partsToken(useCase), useClass: Twin, scope };
}

/** A new instance of the use case. */
export function assemble(useCase: Class, { [ARGUMENTS]: args, ...properties }: Parts): object {
  return Object.assign(Reflect.construct(useCase, args), properties);
}
