import 'reflect-metadata';
import { container } from 'tsyringe';
import type { CheckEndings, ContextOf, EndingsOf } from '../definition/contract';
import { definitionOf } from '../definition/read';
import type { Class } from '../kind/types';
import { Faults } from '../outcome/definition-error';
import type { Outcome } from '../outcome/outcome';
import type { PendingOutcome } from '../outcome/types';
import './and-then';
import { verify } from './checks/verify';
import { reportWarnings } from './checks/warnings';
import { settingsFrom, type CallOptions, type EngineOptions } from './options';
import type { CallArguments, Runner } from './runner';
import { RuntimeImpl } from './runtime';

/**
 * Runs use cases. Make one when you need a transaction, middleware, other limits or a container of your own.
 *
 * @example
 * const engine = new Engine({ transaction: (work) => db.transaction(work) });
 * const outcome = await engine.execute(PlaceOrder, body, { user });
 */
export class Engine {
  private readonly runtime: RuntimeImpl;

  constructor(options: EngineOptions = {}) {
    this.runtime = new RuntimeImpl(settingsFrom(options, container));
  }

  /** Runs a use case. It never throws synchronously. */
  execute<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context>
  ): PendingOutcome<EndingsOf<U>, Context>;
  execute(useCase: Class, input?: unknown, context?: unknown, options?: CallOptions): unknown {
    return this.runtime.start('async', useCase, input, context, options);
  }

  /** Runs a use case that has nothing async in it. Throws, naming the member, if one returns a promise. */
  executeSync<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context>
  ): Outcome<EndingsOf<U>, Context>;
  executeSync(useCase: Class, input?: unknown, context?: unknown, options?: CallOptions): unknown {
    return this.runtime.call('sync', useCase, input, context, options);
  }

  /** Answers "may I, with this input?": as `execute`, but it stops before the first step. */
  check<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context>
  ): PendingOutcome<CheckEndings<U>, Context>;
  check(useCase: Class, input?: unknown, context?: unknown, options?: CallOptions): unknown {
    return this.runtime.start('check', useCase, input, context, options);
  }

  /** The use case bound to this engine, to inject wherever it is called from. */
  runner<U>(useCase: Class<U>): Runner<U> {
    return this.runtime.runnerOf(useCase) as Runner<U>;
  }

  /** For start-up: throws one `DefinitionError` that lists every fault. It builds the classes, and runs nothing. */
  verify(useCases: readonly Class[]): void {
    verify(useCases, this.runtime.settings);
  }
}

/** As `verify`, for the warnings alone. It builds nothing, so the container need not be complete. */
export function reportWarningsOf(useCases: readonly Class[], engine: Engine): void {
  const faults = new Faults();
  faults.map(useCases, (useCase) => reportWarnings(definitionOf(useCase), engine['runtime'].settings));
  faults.throwIfAny();
}

const defaults = new RuntimeImpl(settingsFrom({}, container), true);

/**
 * Runs a use case, built by tsyringe's root container. It never throws synchronously.
 * With `{ parent: call }`, it runs on the engine of that call.
 *
 * @example
 * const status = await execute(CreateRepository, body, { user })
 *   .when('success', () => 201)
 *   .otherwise(() => 422);
 */
export function execute<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
  useCase: Class<U>,
  ...args: CallArguments<U, Given, Context>
): PendingOutcome<EndingsOf<U>, Context>;
export function execute(useCase: Class, input?: unknown, context?: unknown, options?: CallOptions): unknown {
  return defaults.start('async', useCase, input, context, options);
}

/**
 * As `execute`, for a use case that has nothing async in it. Throws, naming the member, if one returns a promise.
 *
 * @example
 * const total = executeSync(PriceBasket, { items }).unwrap();
 */
export function executeSync<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
  useCase: Class<U>,
  ...args: CallArguments<U, Given, Context>
): Outcome<EndingsOf<U>, Context>;
export function executeSync(useCase: Class, input?: unknown, context?: unknown, options?: CallOptions): unknown {
  return defaults.call('sync', useCase, input, context, options);
}
