import type { InjectionToken } from '@nestjs/common';
import { ModuleRef, type ModulesContainer } from '@nestjs/core';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper';

/**
 * The application's providers, as seen from one module. `ModuleRef.get` will not do: for a provider that is
 * request-scoped through a dependency, early versions of Nest 11 give an object whose constructor never ran.
 */
export class ModuleView {
  constructor(
    private readonly reference: ModuleRef,
    private readonly modules: ModulesContainer,
  ) {}

  /** The provider that this module lists. */
  own(token: InjectionToken): InstanceWrapper | undefined {
    return this.tables()
      .find((providers) => providers.get(ModuleRef)?.instance === this.reference)
      ?.get(token);
  }

  /** The providers that any module lists. */
  all(token: InjectionToken): InstanceWrapper[] {
    return this.tables().flatMap((providers) => providers.get(token) ?? []);
  }

  private tables(): Map<InjectionToken, InstanceWrapper>[] {
    return [...this.modules.values()].map(({ providers }) => providers);
  }
}

export function isSingleton(provider: InstanceWrapper): boolean {
  return provider.isDependencyTreeStatic() && !provider.isTransient;
}
