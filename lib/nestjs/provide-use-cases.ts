import type { FactoryProvider, Provider } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { explain, type CallOptions, type Class, type Engine, type Runner } from '../index';
import { provideBootCheck } from './boot-check';
import { ModuleView } from './module-view';
import { NestContainer } from './nest-container';
import { partsToken, provideParts } from './parts';
import { ENGINE, getRunnerToken } from './tokens';
import { unlessProvided } from './unless-provided';

/**
 * The providers for these use cases or flows: a `Runner` for each, and every class that they name.
 * Nest builds them in the module that lists them. A class that the module provides itself is not replaced.
 *
 * @example
 * @Module({ providers: [Projects, ...provideUseCases(CreateRepository, DeleteRepository)] })
 */
export function provideUseCases(...useCases: readonly Class[]): Provider[] {
  const named = useCases.map((useCase) => explain(useCase).classes);
  return [
    ...[...new Set(named.flatMap((classes) => classes.useCases))].map(provideParts),
    ...[...new Set(named.flatMap((classes) => classes.collaborators))].flatMap(unlessProvided),
    ...useCases.flatMap((useCase) => [provideBootCheck(useCase), provideRunner(useCase)]),
  ];
}

/** It depends on all that its calls need, so Nest makes it request-scoped exactly when one of those is. */
function provideRunner(useCase: Class): FactoryProvider {
  const { useCases, collaborators } = explain(useCase).classes;
  const tokens = [...useCases.map(partsToken), ...collaborators];
  return {
    provide: getRunnerToken(useCase),
    // Without an engine, it is the boot check that says what to import.
    inject: [{ token: ENGINE, optional: true }, ModuleRef, ModulesContainer, ...tokens],
    useFactory: (engine: Engine, module: ModuleRef, modules: ModulesContainer, ...instances: unknown[]) => {
      const injected = new Map(tokens.map((token, index) => [token, instances[index]]));
      const container = new NestContainer(new ModuleView(module, modules), injected);
      const execute = (input: unknown, context: unknown, options?: CallOptions): unknown =>
        engine.execute(useCase, input, context, { ...options, container: options?.container ?? container });
      return { execute } as Runner<unknown>;
    },
  };
}
