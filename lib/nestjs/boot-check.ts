import type { FactoryProvider, OnModuleInit } from '@nestjs/common';
import { PARAMTYPES_METADATA, SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { DefinitionError, Engine, explain, type Class, type EngineOptions } from '../index';
import { isSingleton, ModuleView } from './module-view';
import { OPTIONS, tokensFor } from './tokens';

const checkToken = tokensFor('BootCheck');

/** Stops the boot for the faults that Nest lets through. Unlike the runner, it is never request-scoped. */
export function provideBootCheck(useCase: Class): FactoryProvider<OnModuleInit> {
  return {
    provide: checkToken(useCase),
    inject: [{ token: OPTIONS, optional: true }, ModuleRef, ModulesContainer],
    useFactory: (options: EngineOptions, reference: ModuleRef, modules: ModulesContainer) => {
      const module = new ModuleView(reference, modules);
      if (module.all(OPTIONS).length === 0)
        throw new DefinitionError(`${useCase.name} has no engine. Import CaseworkModule.forRoot() in the root module.`);
      assertWiring(useCase, module);
      // Across a forwardRef, the instances are complete only by then.
      return { onModuleInit: () => verify(useCase, options, module) };
    },
  };
}

function assertWiring(useCase: Class, module: ModuleView): void {
  const { useCases, collaborators } = explain(useCase).classes;
  const builtAsItself = (type: Class): boolean => module.own(type)?.metatype === type;
  const faults = [
    ...useCases
      .filter((type) => module.own(type) && !builtAsItself(type))
      .map(
        (type) =>
          `${type.name} has a provider of its own, but each call builds a new one. Replace its dependencies, or getRunnerToken(${type.name}).`,
      ),
    ...[...useCases, ...collaborators.filter(builtAsItself)]
      .filter((type) => type.length > knownParameters(type))
      .map(
        (type) =>
          `${type.name} has constructor parameters that would be undefined. Put Nest's @Injectable() on it and turn on emitDecoratorMetadata, or give each an @Inject(token).`,
      ),
  ];
  if (faults.length > 0) throw new DefinitionError(faults);
}

function knownParameters(type: Class): number {
  const injected: { index: number }[] = Reflect.getMetadata(SELF_DECLARED_DEPS_METADATA, type) ?? [];
  const emitted: unknown[] = Reflect.getMetadata(PARAMTYPES_METADATA, type) ?? [];
  return Math.max(emitted.length, ...injected.map(({ index }) => index + 1));
}

/** Has the engine look at the singletons. What exists only in a call or a request is taken on trust. */
function verify(useCase: Class, options: EngineOptions, module: ModuleView): void {
  const { useCases } = explain(useCase).classes;
  const resolve = (type: Class): unknown => {
    const provider = useCases.includes(type) ? undefined : module.own(type);
    return provider && isSingleton(provider) ? provider.instance : standIn();
  };
  new Engine({ ...options, container: { resolve } }).verify([useCase]);
}

function standIn(): object {
  return { satisfied() {}, execute() {}, build() {}, validate() {} };
}
