import type { Class } from '../index';
import { refuseUnknownOptions } from '../internal';
import { Durable, type Parts } from './durable';
import { MemoryHost } from './hosts/memory';
import { setupOf, SHARED_OPTIONS, type TestDurableOptions } from './options';
import { Worker } from './replay/worker';

/** A `Durable` for tests, with a clock of its own. `outcome()` moves that on to the next timer whenever all runs wait. */
export interface TestDurable extends Durable {
  /** Moves the clock on, and resolves when every run has ended or waits. `advance(0)` only waits for that. */
  advance(milliseconds: number): Promise<void>;
  /** Lets every run forget all but its records, as a new process would. */
  restart(): Promise<void>;
}

/**
 * Runs durable flows in memory, with no database and no real waiting. Values are stored and refused as in production.
 *
 * @example
 * const durable = testDurable([Checkout], { engine: testEngine([[Cards, fakeCards]]) });
 * const run = await durable.start(Checkout, form);
 * await durable.advance(86_400_000);
 * expect(await run.outcome()).toFail('timedOut');
 */
export function testDurable(useCases: readonly Class[], options: TestDurableOptions = {}): TestDurable {
  refuseUnknownOptions('testDurable()', options, SHARED_OPTIONS);
  return new InMemory(useCases, options, new MemoryHost());
}

export class InMemory extends Durable implements TestDurable {
  readonly advance: TestDurable['advance'];
  readonly restart: TestDurable['restart'];

  constructor(useCases: readonly Class[], options: TestDurableOptions, host: MemoryHost) {
    const setup = setupOf(useCases, { onError: () => undefined, ...options }, host);
    let worker = new Worker(setup);
    super({ setup, host, stop: (timeout) => worker.close(timeout) } satisfies Parts);
    host.serve(worker);

    this.advance = async (milliseconds) => {
      if (!Number.isFinite(milliseconds) || milliseconds < 0)
        throw new TypeError('advance() takes a number of milliseconds, from 0.');
      await host.advance(milliseconds);
    };
    this.restart = async () => {
      await host.close();
      await worker.close(0);
      host.serve((worker = new Worker(setup)));
    };
  }
}
