import { DefinitionError, Engine, type AfterCommitError, type Class, type StepOptions } from '../index';
import { readAttempts, refuseUnknownOptions, type Retry, type RuntimeImpl } from '../internal';
import { Catalog } from './catalog';
import { messageOf } from './error';
import type { Commits } from './hosts/commits';
import type { Clock } from './hosts/host';
import { Halt } from './replay/halt';
import type { Setup } from './replay/setup';
import { DURABLE_WRAPPERS } from './replay/wrappers';
import { Codec } from './stored/codec';
import { Fields } from './stored/fields';
import { Outlines } from './stored/outlines';

type Key = string | Uint8Array;

/** The options of `testDurable`, and those that `Durable.launch` shares with it. */
export interface TestDurableOptions {
  /** Runs the members. The default is `new Engine()`. */
  readonly engine?: Engine;
  /** Encrypts all that is stored, and so lets secrets in. Of a list, the first encrypts and any may decrypt. */
  readonly encryptionKey?: Key | readonly Key[];
  /** How an undo or an effect that throws is tried again. The default is 10 attempts, in about a minute. */
  readonly retry?: StepOptions['retry'];
  /** Is told of what holds a run up: an outage, an undo that threw, a member that is gone. The default prints it. */
  readonly onError?: (error: unknown, runId: string | undefined) => unknown;
}

/** The options of `Durable.launch`. */
export interface DurableOptions extends TestDurableOptions {
  /** The PostgreSQL in which DBOS keeps the runs, in the schema `dbos`. */
  readonly databaseUrl?: string;
  /** A node-postgres `Pool` in place of `databaseUrl`. It must not be the one that the engine's transactions use. */
  readonly pool?: { connect(): Promise<unknown> };
  /** Tells apart applications that share a database. The default is `'casework'`. */
  readonly name?: string;
  /** After how many milliseconds of silence a process's runs are taken over. The default is 10,000. */
  readonly takeoverAfter?: number;
}

export const SHARED_OPTIONS = ['engine', 'encryptionKey', 'retry', 'onError'];

const PLACE = 'Durable.launch()';
const RETRY = { attempts: 10, maxDelay: 60_000 };
const SHORTEST_KEY = 32;

export function checkConnection(options: DurableOptions): void {
  refuseUnknownOptions(PLACE, options, [...SHARED_OPTIONS, 'databaseUrl', 'pool', 'name', 'takeoverAfter']);
  const { databaseUrl, pool, name = 'casework', takeoverAfter = 10_000 } = options;
  if (pool === undefined ? typeof databaseUrl !== 'string' || databaseUrl === '' : databaseUrl !== undefined)
    throw fault('give it either "databaseUrl", such as postgres://localhost/shop, or "pool"');
  if (pool !== undefined && typeof pool?.connect !== 'function') throw fault('"pool" must be a Pool of node-postgres');
  if (pool !== undefined && pool === currentOf(options.engine))
    throw fault(
      '"pool" is the one of the engine, whose open transactions would leave none for the records. Make another',
    );
  if (typeof name !== 'string' || name === '') throw fault('"name" must be a text');
  if (typeof takeoverAfter !== 'number' || !(takeoverAfter >= 1000 && takeoverAfter < 2 ** 31))
    throw fault('"takeoverAfter" must be a number of milliseconds, from 1000');
}

/** Checks the flows and the options. Throws a `DefinitionError` that says what keeps them from being durable. */
export function setupOf(
  useCases: readonly Class[],
  options: TestDurableOptions,
  clock: Clock,
): Setup & { commits: Commits | undefined } {
  const { engine = new Engine(), encryptionKey = [], retry = RETRY, onError = print } = options;
  if (!(engine instanceof Engine)) throw fault('"engine" must be an Engine');
  if (typeof onError !== 'function') throw fault('"onError" must be a function');
  const keys = Array.isArray(encryptionKey) ? (encryptionKey as Key[]) : [encryptionKey as Key];
  if (!keys.every((key) => (typeof key === 'string' || ArrayBuffer.isView(key)) && key.length >= SHORTEST_KEY))
    throw fault(
      `"encryptionKey" must have at least ${SHORTEST_KEY} characters or bytes. Make one with: openssl rand -base64 32`,
    );
  const policy: Retry = readAttempts(PLACE, { retry }).retry ?? { attempts: 1, delay: 0, maxDelay: 0, on: undefined };

  const catalog = new Catalog(useCases);
  engine.verify(useCases);
  const codec = new Codec(catalog.scope, keys);
  const report = (error: unknown, runId?: string): void =>
    void new Promise((resolve) => resolve(onError(error, runId))).catch((failed) => print(failed, runId));
  const runtime = durable(engine['runtime']);
  const outlines = new Outlines(catalog, codec);
  return { runtime, catalog, codec, outlines, fields: new Fields(), clock, commits: undefined, retry: policy, report };
}

function durable(runtime: RuntimeImpl): RuntimeImpl {
  const { onEffectError } = runtime.settings;
  const unlessHalted = (error: AfterCommitError): unknown => {
    // Effects that were only interrupted have not failed.
    if (error.errors.some((each) => each instanceof Halt)) throw error;
    return onEffectError?.(error);
  };
  return runtime.derive(DURABLE_WRAPPERS, { transitions: false, onEffectError: onEffectError && unlessHalted });
}

function currentOf(engine: Engine | undefined): unknown {
  const { adapter, transaction } = engine instanceof Engine ? engine['runtime'].settings : ({} as never);
  return adapter?.outside(() => Object(transaction).current);
}

function print(error: unknown, runId: string | undefined): void {
  console.error(`casework/dbos${runId === undefined ? '' : `, run ${runId}`}: ${messageOf(error)}`);
}

function fault(what: string): DefinitionError {
  return new DefinitionError(`${PLACE}: ${what}.`);
}
