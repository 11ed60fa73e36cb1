import { Module, type DynamicModule, type FactoryProvider, type ModuleMetadata } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { assertHttpOptions } from '../http/problem';
import { assertResponses } from '../http/responses';
import { DefinitionError, Engine, Kind, type EngineOptions } from '../index';
import { ADAPTER } from '../internal';
import { TransactionAdapter } from '../transactions/adapter';
import { CaseworkAnswers } from './answering/application';
import type { AnswerOptions } from './answering/exchange';
import { ModuleView } from './module-view';
import { NestContainer } from './nest-container';
import { ANSWERS, ENGINE, OPTIONS } from './tokens';

const GIVEN = Symbol('CaseworkModule options, as given');

/** The engine's options, whose container is Nest's, and how the application answers outcomes. */
export type CaseworkOptions = Omit<EngineOptions, 'container'> & AnswerOptions;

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
   *   useFactory: (db: PGlite) => ({ transaction: forPglite(db) }),
   * });
   */
  static forRootAsync({ imports = [], inject = [], useFactory }: CaseworkAsyncOptions): DynamicModule {
    // An application that provides the adapter itself hands it in, and ours would then wait for itself.
    const adapter = inject.includes(TransactionAdapter)
      ? []
      : [{ provide: TransactionAdapter, inject: [OPTIONS], useFactory: adapterIn }];
    return {
      module: CaseworkModule,
      global: true,
      imports: [...imports, CaseworkAnswers],
      providers: [
        { provide: GIVEN, inject, useFactory: useFactory as FactoryProvider['useFactory'] },
        { provide: OPTIONS, inject: [GIVEN], useFactory: engineOptionsIn },
        { provide: ANSWERS, inject: [GIVEN], useFactory: answerOptionsIn },
        { provide: ENGINE, inject: [OPTIONS, ModuleRef, ModulesContainer], useFactory: createEngine },
        { provide: Engine, useExisting: ENGINE },
        ...adapter,
      ],
      exports: [OPTIONS, ANSWERS, ENGINE, Engine, ...adapter],
    };
  }
}

function engineOptionsIn(given: CaseworkOptions): EngineOptions {
  if (!Kind.Object.is(given as unknown))
    throw new DefinitionError("CaseworkModule: useFactory must return the engine's options, or {}.");
  const { responses: _responses, problem: _problem, ...options } = given;
  return options;
}

function answerOptionsIn(given: CaseworkOptions): AnswerOptions {
  const { responses = {}, problem }: AnswerOptions = Object(given);
  assertResponses(responses, 'CaseworkModule');
  assertHttpOptions({ problem }, 'CaseworkModule');
  return { responses, problem };
}

function adapterIn({ transaction }: EngineOptions): unknown {
  if (transaction && ADAPTER in transaction) return transaction;
  return Object.defineProperty({}, 'current', {
    get(): never {
      throw new DefinitionError(
        'CaseworkModule: a provider uses the TransactionAdapter, but the option "transaction" is none. Give it one from casework/transactions, such as forTypeOrm(dataSource).',
      );
    },
  });
}

function createEngine(options: EngineOptions, reference: ModuleRef, modules: ModulesContainer): Engine {
  const module = new ModuleView(reference, modules);
  if (module.all(ENGINE).length > 1)
    throw new DefinitionError("CaseworkModule: an application has one engine. Keep only the root module's forRoot().");
  if ('container' in options)
    throw new DefinitionError('CaseworkModule: Nest builds the use cases, so there is no option "container".');
  return new Engine({ ...options, container: new NestContainer(module) });
}
