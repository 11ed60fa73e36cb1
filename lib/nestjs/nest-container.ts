import type { InjectionToken } from '@nestjs/common';
import { PARAMTYPES_METADATA, PROPERTY_DEPS_METADATA, SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';
import type { ModuleRef } from '@nestjs/core';
import { InvalidClassScopeException } from '@nestjs/core/errors/exceptions';
import { explain, type Class, type Container } from '../index';
import { assemble, partsToken, type Parts } from './parts';

/**
 * Serves the engine from Nest's providers. What a use case names is injected, and so has its request's scope.
 * What a call meets only as it runs (`andThen`, the constraints of a value's own rules) is looked up.
 */
export class NestContainer implements Container {
  constructor(
    private readonly module: ModuleRef,
    private readonly injected: ReadonlyMap<InjectionToken, unknown> = new Map(),
  ) {}

  resolve(type: Class): unknown {
    return isUseCase(type) ? this.useCase(type) : this.collaborator(type);
  }

  private useCase(type: Class): object {
    const parts = this.find(partsToken(type));
    if (parts) return assemble(type, parts as Parts);
    throw new Error(`No module provides it. Add provideUseCases(${type.name}) to a module's providers.`);
  }

  private collaborator(type: Class): unknown {
    const provided = this.find(type);
    if (provided) return provided;
    if (!hasDependencies(type)) return Reflect.construct(type, []);
    throw new Error(`It has dependencies, and no module provides it. Add ${type.name} to a module's providers.`);
  }

  /** What was injected, or else this module's singleton, or else any module's. */
  private find(token: InjectionToken): unknown {
    if (this.injected.has(token)) return this.injected.get(token);
    for (const strict of [true, false]) {
      try {
        return this.module.get(token, { strict });
      } catch (error) {
        if (!(error instanceof InvalidClassScopeException)) continue;
        throw new Error(
          'It is request-scoped or transient, so it must be known before the call. Inject its own runner, or name it in a flow, @Step or @Validate.',
          { cause: error },
        );
      }
    }
    return undefined;
  }
}

const verdicts = new WeakMap<Class, boolean>();

/** The engine has read a use case before it asks for one, so only another class makes `explain` throw. */
function isUseCase(type: Class): boolean {
  if (!verdicts.has(type)) {
    try {
      explain(type);
      verdicts.set(type, true);
    } catch {
      verdicts.set(type, false);
    }
  }
  return verdicts.get(type) === true;
}

function hasDependencies(type: Class): boolean {
  const keys = [PARAMTYPES_METADATA, SELF_DECLARED_DEPS_METADATA, PROPERTY_DEPS_METADATA];
  return type.length > 0 || keys.some((key) => Reflect.getMetadata(key, type)?.length > 0);
}
