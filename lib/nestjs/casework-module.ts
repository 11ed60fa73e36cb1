import { Module, type DynamicModule, type FactoryProvider, type ModuleMetadata } from '@nestjs/common';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { DefinitionError, Engine, Kind, type EngineOptions } from '../index';
import { answerOutcomesIn } from './answering';
import { ModuleView } from './module-view';
import { NestContainer } from './nest-container';
import { ENGINE, OPTIONS } from './tokens';

/** The engine's options. Its container is Nest's. */
export type CaseworkOptions = Omit<EngineOptions, 'container'>;

/** The options of `CaseworkModule.forRootAsync`. */
export interface CaseworkAsyncOptions {
  /** The modules that export what `inject` lists. */
  readonly imports?: ModuleMetadata['imports'];
  /** The factory's arguments. */
  readonly inject?: FactoryProvider['inject'];
  /** Gives the engine's options. */
  readonly useFactory: (...injected: never[]) => CaseworkOptions | Promise<CaseworkOptions>;
}

/**
 * Gives the application its engine, and answers the outcomes that its HTTP handlers return. Import it once.
 *
 * @example
 * @Module({ imports: [CaseworkModule.forRoot()] })
 * class AppModule {}
 */
@Module({})
export class CaseworkModule {
  /** With options that are known beforehand. */
  static forRoot(options: CaseworkOptions = {}): DynamicModule {
    return CaseworkModule.forRootAsync({ useFactory: () => options });
  }

  /**
   * With options that need other providers.
   *
   * @example
   * CaseworkModule.forRootAsync({
   *   imports: [DatabaseModule],
   *   inject: [PGlite],
   *   useFactory: (db: PGlite) => ({ transaction: (work) => db.transaction(work) }),
   * });
   */
  static forRootAsync({ imports = [], inject = [], useFactory }: CaseworkAsyncOptions): DynamicModule {
    return {
      module: CaseworkModule,
      global: true,
      imports,
      providers: [
        { provide: OPTIONS, inject, useFactory: useFactory as FactoryProvider['useFactory'] },
        { provide: ENGINE, inject: [OPTIONS, ModuleRef, ModulesContainer], useFactory: createEngine },
        { provide: Engine, useExisting: ENGINE },
        {
          provide: Symbol('CaseworkModule answering'),
          inject: [ModulesContainer, ApplicationConfig],
          useFactory: answerOutcomesIn,
        },
      ],
      exports: [OPTIONS, ENGINE, Engine],
    };
  }
}

function createEngine(options: CaseworkOptions, reference: ModuleRef, modules: ModulesContainer): Engine {
  const module = new ModuleView(reference, modules);
  if (module.all(ENGINE).length > 1)
    throw new DefinitionError("CaseworkModule: an application has one engine. Keep only the root module's forRoot().");
  if (!Kind.Object.is(options))
    throw new DefinitionError("CaseworkModule: useFactory must return the engine's options, or {}.");
  if ('container' in options)
    throw new DefinitionError('CaseworkModule: Nest builds the use cases, so there is no option "container".');
  return new Engine({ ...options, container: new NestContainer(module) });
}
