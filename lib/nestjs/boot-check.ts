import type { FactoryProvider, OnModuleInit } from '@nestjs/common';
import { PARAMTYPES_METADATA, SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import type { Module } from '@nestjs/core/injector/module';
import { DefinitionError, Engine, explain, type Class, type EngineOptions } from '../index';
import { OPTIONS, tokensFor } from './tokens';

const checkToken = tokensFor('BootCheck');

/** Stops the boot for the faults that Nest lets through. Unlike the runner, it is never request-scoped. */
export function provideBootCheck(useCase: Class): FactoryProvider<OnModuleInit> {
  return {
    provide: checkToken(useCase),
    inject: [{ token: OPTIONS, optional: true }, ModuleRef, ModulesContainer],
    useFactory: (options: EngineOptions | undefined, reference: ModuleRef, modules: ModulesContainer) => {
      if (options === undefined)
        throw new DefinitionError(`${useCase.name} has no engine. Import CaseworkModule.forRoot() in the root module.`);
      const module = [...modules.values()].find(({ providers }) => providers.get(ModuleRef)?.instance === reference);
      assertWiring(useCase, module as Module);
      // Across a forwardRef, the instances are complete only by then.
      return { onModuleInit: () => verify(useCase, options, reference) };
    },
  };
}

function assertWiring(useCase: Class, { providers, name }: Module): void {
  const { useCases, collaborators } = explain(useCase).classes;
  const builtAsItself = (type: Class): boolean => providers.get(type)?.metatype === type;
  const faults = [
    ...useCases
      .filter((type) => providers.has(type) && !builtAsItself(type))
      .map(
        (type) =>
          `${type.name} has a provider of its own in ${name}, but each call builds a new one. Replace its dependencies, or getRunnerToken(${type.name}).`,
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
function verify(useCase: Class, options: EngineOptions, module: ModuleRef): void {
  const { useCases } = explain(useCase).classes;
  const resolve = (type: Class): unknown => {
    try {
      return useCases.includes(type) ? standIn() : module.get(type);
    } catch {
      return standIn();
    }
  };
  new Engine({ ...options, container: { resolve } }).verify([useCase]);
}

function standIn(): object {
  return { satisfied() {}, execute() {}, build() {}, validate() {} };
}
