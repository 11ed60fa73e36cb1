import type { InjectionToken } from '@nestjs/common';
import { PARAMTYPES_METADATA, PROPERTY_DEPS_METADATA, SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';
import type { Class, Container } from '../index';
import { isSingleton, type ModuleView } from './module-view';
import { assemble, partsToken, type Parts } from './parts';

/**
 * Serves the engine from Nest's providers. What a use case names is injected, and so has its request's scope.
 * What a call meets only as it runs (`andThen`, the constraints of a value's own rules) is looked up.
 */
export class NestContainer implements Container {
  constructor(
    private readonly module: ModuleView,
    private readonly injected: ReadonlyMap<InjectionToken, unknown> = new Map(),
  ) {}

  resolve(type: Class): unknown {
    if (this.injected.has(type)) return this.injected.get(type);
    const parts = this.injected.get(partsToken(type)) ?? this.lookUp(partsToken(type));
    if (parts) return assemble(type, parts as Parts);

    const provided = this.lookUp(type);
    if (provided) return provided;
    if (!hasDependencies(type)) return Reflect.construct(type, []);
    throw new Error("It has dependencies, so add it to a module's providers; a use case, with provideUseCases().");
  }

  private lookUp(token: InjectionToken): unknown {
    const provider = this.module.own(token) ?? this.module.all(token)[0];
    if (provider === undefined || isSingleton(provider)) return provider?.instance;
    throw new Error(
      'It is request-scoped or transient, so it must be known before the call. Inject its own runner, or name it in a flow, @Step or @Validate.',
    );
  }
}

function hasDependencies(type: Class): boolean {
  const keys = [PARAMTYPES_METADATA, SELF_DECLARED_DEPS_METADATA, PROPERTY_DEPS_METADATA];
  return type.length > 0 || keys.some((key) => Reflect.getMetadata(key, type)?.length > 0);
}
