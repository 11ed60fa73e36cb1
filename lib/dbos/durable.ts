import { randomUUID } from 'node:crypto';
import {
  DefinitionError,
  type CallArguments,
  type Class,
  type ContextOf,
  type EndingsOf,
  type Outcome,
  type PreConditionFailure,
} from '../index';
import { refuseUnknownOptions } from '../internal';
import { Client, closed } from './client';
import { realClock } from './hosts/clock';
import { Commits } from './hosts/commits';
import { DbosHost } from './hosts/dbos';
import type { Host } from './hosts/host';
import { checkConnection, setupOf, type DurableOptions } from './options';
import type { Setup } from './replay/setup';
import { Worker } from './replay/worker';
import type { DurableStatus } from './status';

/** A pre-condition's instance stays in the process that asked it. */
type DurableEnding<E> =
  E extends PreConditionFailure<infer Name, infer Value>
    ? Value extends { readonly condition: unknown }
      ? PreConditionFailure<Name, Omit<Value, 'condition'>>
      : E
    : E;

/** One run of a durable flow. It can be reached from any process that has launched that flow. */
export interface DurableRun<U> {
  /** The one that `start` was given, or else a random one. */
  readonly id: string;
  /**
   * Waits for the run's end, and for its effects. It rejects with what the run threw, as `execute` would,
   * and with a `DurableError` if the run was cancelled or `timeout` milliseconds pass.
   */
  outcome(options?: { readonly timeout?: number }): Promise<Outcome<DurableEnding<EndingsOf<U>>>>;
  /** Sends the event of a `waitFor`, also before the run has come to it. Gives `false` if the run has ended. */
  send(name: string, event?: unknown): Promise<boolean>;
  /** Asks the run to stop and undo what it has done. Gives `false` if the run has ended. */
  cancel(): Promise<boolean>;
  /** Whether it is at work, waits, is stuck or has ended. */
  status(): Promise<DurableStatus>;
}

const CLOSE_TIMEOUT = 10_000;

/**
 * Runs flows that survive a crash, on DBOS Transact.
 *
 * @example
 * const durable = await Durable.launch([Checkout], { engine, databaseUrl });
 * const run = await durable.start(Checkout, form, { userId }, { id: form.orderId });
 * const outcome = await run.outcome({ timeout: 10_000 });
 */
export class Durable {
  readonly #client: Client;
  readonly #shutDown: (timeout: number) => Promise<void>;
  #closing: Promise<void> | undefined;

  protected constructor(parts: object) {
    const { setup, host, stop } = parts as Parts;
    this.#client = new Client(setup, host);
    this.#shutDown = async (timeout) => {
      await stop(timeout);
      await host.close().finally(() => this.#client.close());
    };
  }

  /**
   * Connects, and takes up the runs that no live process has. List the flows, and the use cases of their effects.
   * Rejects with a `DefinitionError` if one cannot be durable.
   */
  static async launch(useCases: readonly Class[], options: DurableOptions): Promise<Durable> {
    checkConnection(options ?? {});
    const { databaseUrl, pool, name = 'casework', takeoverAfter = 10_000 } = options;
    const setup = setupOf(useCases, options, realClock);
    const worker = new Worker(setup);
    const host = new DbosHost({ name, databaseUrl, pool, takeoverAfter, report: setup.report }, worker);
    setup.commits = await commitsFor(setup);
    await host.launch();
    return new Durable({ setup, host, stop: (timeout) => worker.close(timeout) } satisfies Parts);
  }

  /**
   * Stores a run, and begins it in this process. An `id` that has been used gives that run again.
   * Rejects with a `DurableError` if its input differs, or if a value cannot be stored.
   */
  start<U, Given = undefined, Context extends ContextOf<U> = ContextOf<U>>(
    useCase: Class<U>,
    ...args: CallArguments<U, Given, Context, { readonly id?: string | undefined }>
  ): Promise<DurableRun<U>>;
  async start(useCase: Class, input?: unknown, context?: unknown, options: { id?: string } = {}): Promise<unknown> {
    refuseUnknownOptions('durable.start()', options, ['id']);
    const { id = randomUUID() } = options;
    const run = this.#handle(useCase, id, true);
    if (this.#closing) throw closed();
    await this.#client.start(this.#client.listed(useCase), id, input, context);
    return run;
  }

  /** A run that was started before, by this process or another. The database is asked only by its methods. */
  run<U>(useCase: Class<U>, id: string): DurableRun<U> {
    return this.#handle(useCase, id, false) as DurableRun<U>;
  }

  /** The runs of every process that have not ended, oldest first. */
  unfinished(): AsyncIterable<DurableStatus> {
    return this.#client.unfinished();
  }

  /** Deletes the runs that ended before that time, and gives their number. Their ids can then be used again. */
  async remove(options: { readonly endedBefore: Date }): Promise<number> {
    const time = Number(Object(options).endedBefore?.getTime?.());
    if (Number.isNaN(time)) throw new TypeError('"endedBefore" must be a Date.');
    return this.#client.remove(new Date(time));
  }

  /** Lets the units at work end, for up to `timeout` milliseconds, and disconnects. Another process takes the runs. */
  async close({ timeout = CLOSE_TIMEOUT }: { readonly timeout?: number } = {}): Promise<void> {
    checkTimeout(timeout);
    return (this.#closing ??= this.#shutDown(timeout));
  }

  #handle(useCase: Class, id: string, isKnown: boolean): DurableRun<unknown> {
    if (typeof id !== 'string' || id === '' || id.length > 500 || id.includes('\0') || /\p{Surrogate}/u.test(id))
      throw new TypeError('The id of a run must be a text of 1 to 500 characters.');
    const client = this.#client;
    const definition = client.listed(useCase);
    return {
      id,
      outcome: async ({ timeout = Infinity } = {}) =>
        client.outcome(definition, id, checkTimeout(timeout), isKnown) as never,
      send: (name, event) => client.send(definition, id, name, event),
      cancel: () => client.post(definition, id, {}),
      status: () => client.status(definition, id),
    };
  }
}

export interface Parts {
  readonly setup: Setup;
  readonly host: Host;
  /** Ends the work of this process. */
  stop(timeout: number): Promise<void>;
}

async function commitsFor({ runtime: { settings }, catalog }: Setup): Promise<Commits | undefined> {
  const needs = catalog.definitions.find(({ transaction }) => transaction);
  if (needs && !settings.adapter)
    throw new DefinitionError(
      `${needs.name} has a transaction, and a durable run must write its record inside that. Give the engine an adapter from casework/transactions, such as forPg(pool).`,
    );
  // A step may start a use case that has one, and a run may be older than this version of its flow.
  return settings.adapter && Commits.open(settings).catch((error) => (needs ? Promise.reject(error) : undefined));
}

function checkTimeout(timeout: number): number {
  if (typeof timeout === 'number' && timeout >= 0) return timeout;
  throw new TypeError('"timeout" must be a number of milliseconds.');
}
