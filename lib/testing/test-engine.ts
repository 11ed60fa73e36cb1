// The core comes first: it loads reflect-metadata, without which tsyringe refuses to load.
import { DefinitionError, Engine, type Class, type EngineOptions } from '../index';
import { container as root, type DependencyContainer, type InjectionToken } from 'tsyringe';
import { fakeTransaction } from './fake-transactions';
import { isolate } from './isolate';

type Token = Class | string | symbol;

/** A fake for a class needs only the members that the test reaches. */
type Fakes<Tokens> = {
  readonly [K in keyof Tokens]: readonly [Tokens[K], Tokens[K] extends Class<infer Real> ? Partial<Real> : unknown];
};

/** The options of `testEngine`: those of an `Engine`, and `fakeTransactions`. */
export interface TestEngineOptions extends EngineOptions {
  /** The tsyringe container whose registrations the engine starts from. The default is the root. */
  readonly container?: DependencyContainer;
  /** Runs transactions and savepoints with no database. Undos and effects run as usual, but no write is rolled back. */
  readonly fakeTransactions?: boolean;
}

/**
 * An engine on a child container in which each token gives its fake. It builds singletons of its own, so a fake reaches
 * those that depend on it, and nothing leaks into the root container or another test.
 *
 * @example
 * const engine = testEngine([[Mailer, { send: jest.fn() }]]);
 * expect(await engine.execute(SignUp, form)).toSucceed();
 */
export function testEngine<const Tokens extends readonly Token[]>(
  fakes?: Fakes<Tokens>,
  options?: TestEngineOptions,
): Engine;
export function testEngine(fakes: unknown = [], options: TestEngineOptions = {}): Engine {
  const { container: parent = root, fakeTransactions, ...others } = options;
  if (typeof parent?.createChildContainer !== 'function') {
    throw new DefinitionError('testEngine: "container" must be one of tsyringe. For another, use new Engine().');
  }
  if (fakeTransactions && others.transaction)
    throw new DefinitionError('testEngine: "fakeTransactions" takes the place of "transaction". Keep one.');
  const container = isolate(parent);
  const engine = new Engine({ ...others, container, ...(fakeTransactions && { transaction: fakeTransaction }) });
  // A class that is injected with the application's engine would run its use cases past the fakes.
  container.registerInstance(Engine, engine);
  // A factory, since tsyringe takes neither null nor undefined as a value.
  for (const [token, fake] of pairsOf(fakes)) container.register(token, { useFactory: () => fake });
  return engine;
}

function pairsOf(fakes: unknown): [InjectionToken, unknown][] {
  if (!Array.isArray(fakes) || !fakes.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw new DefinitionError('testEngine takes a list of pairs. Write testEngine([[Mailer, fakeMailer]]).');
  }
  const index = fakes.findIndex(([token]) => !['function', 'string', 'symbol'].includes(typeof token));
  if (index < 0) return fakes;
  throw new DefinitionError(`testEngine: pair ${index + 1} must start with its token: a class, a string or a symbol.`);
}
