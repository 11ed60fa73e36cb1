import { randomUUID } from 'node:crypto';
import type { GetWorkflowsInput, WorkflowStatus } from '@dbos-inc/dbos-sdk';
import type { Pool } from 'pg';
import { DefinitionError } from '../../index';
import { sleep } from '../../internal';
import { DurableError, messageOf } from '../error';
import type { Sealed, StoredRun } from '../stored/format';
import { atMost } from './clock';
import { DbosLog, outsideWorkflow, stepsOf, TOPIC } from './dbos-log';
import type { Entry, Found, Host, Listener } from './host';
import { loadPeers } from './peers';
import { Presence, type Session } from './presence';
import { findShortcut, type Shortcut } from './shortcut';

export interface DbosOptions {
  readonly name: string;
  readonly databaseUrl: string | undefined;
  readonly pool: object | undefined;
  readonly takeoverAfter: number;
  report(error: unknown): void;
}

/** Every run is this workflow, so that a process can take up one whose flow it lacks, and say so. */
const WORKFLOW = 'casework';
/** DBOS's own version changes with the code, which would strand every run at a deploy. */
const APPLICATION_VERSION = 'casework';
const SHUTDOWN = 5000;

/** DBOS is one for each process. */
let current: DbosHost | undefined;
let workflow: ((run: StoredRun) => Promise<Sealed>) | undefined;

export class DbosHost implements Host {
  private readonly peers = loadPeers();
  private readonly executorId = `casework-${randomUUID()}`;
  private readonly presence: Presence;
  /** The runs that `start` is creating, by their root. */
  private readonly starting = new Map<string, { readonly id: string; hasMail: boolean; left?: Promise<undefined> }>();
  private shortcut: Shortcut | undefined;
  private readonly working = new Map<string, number>();
  /** The endings of the runs that this process has started and still has. */
  private readonly endings = new Map<string, Promise<Sealed | undefined>>();

  constructor(
    private readonly options: DbosOptions,
    private readonly listener: Listener,
  ) {
    const { name, takeoverAfter, report } = options;
    this.presence = new Presence({
      executorId: this.executorId,
      takeoverAfter,
      isAlone: this.isAlone,
      connect: () => this.connect(),
      owners: async (query) => {
        const rows = await query(
          `select distinct executor_id from dbos.workflow_status
           where status = 'PENDING' and name = $1 and application_name = $2 and executor_id <> $3`,
          [WORKFLOW, name, this.executorId],
        );
        return rows.map((row) => String(row.executor_id));
      },
      takeOver: (owner) => this.takeOver(owner),
      onMessage: (payload) => payload.endsWith(`::${TOPIC}`) && this.wake(payload.slice(0, -TOPIC.length - 2)),
      onCutOff: (isCutOff, error) => {
        listener.setCutOff(isCutOff);
        if (isCutOff) report(error);
      },
    });
  }

  private get dbos(): typeof this.peers.sdk.DBOS {
    return this.peers.sdk.DBOS;
  }

  private get isAlone(): boolean {
    return (this.options.pool as Pool | undefined)?.options?.max === 1;
  }

  async launch(): Promise<void> {
    const { dbos, executorId } = this;
    const { name, databaseUrl, pool, report } = this.options;
    if (current || dbos.isInitialized())
      throw new DefinitionError(
        'Durable.launch(): DBOS is running in this process already, and there can be only one. List all flows in one launch, or close() the first.',
      );
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the workflow is registered once, and outlives a launch
    current = this;
    workflow ??= dbos.registerWorkflow(async (run: StoredRun) => current?.work(run) ?? forever(), {
      name: WORKFLOW,
      maxRecoveryAttempts: 2 ** 30,
    });
    const ignore = (): void => undefined;
    dbos.setConfig({
      name,
      systemDatabaseUrl: databaseUrl,
      systemDatabasePool: pool as Pool | undefined,
      useListenNotify: !this.isAlone,
      applicationVersion: `${APPLICATION_VERSION}-${name}`,
      executorID: executorId,
      systemDatabaseIdleTransactionTimeoutMs: this.options.takeoverAfter,
      logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    });
    this.listener.setCutOff(true);
    try {
      await outsideWorkflow(async () => {
        await dbos.launch();
        await this.presence.open();
      });
    } catch (error) {
      await this.close().catch(report);
      throw error;
    }
  }

  async start(id: string, run: StoredRun): Promise<StoredRun> {
    const starting = { id, hasMail: false, left: undefined as Promise<undefined> | undefined };
    this.starting.set(run.root, starting);
    const params = { workflowID: id, workflowAttributes: { flow: run.flow } };
    const begin = this.dbos.startWorkflow(workflow as NonNullable<typeof workflow>, params);
    const handle = await outsideWorkflow(() => begin(run)).finally(() => this.starting.delete(run.root));
    if (starting.left === undefined) return (await this.find(id))?.run ?? run;

    const result = handle.getResult().catch(() => undefined);
    const ending = Promise.race([result, starting.left]).finally(() => this.endings.delete(id));
    this.endings.set(id, ending);
    if (starting.hasMail) this.listener.wake(id);
    return run;
  }

  async find(id: string): Promise<Found | undefined> {
    const status = await outsideWorkflow(() => this.dbos.getWorkflowStatus(id));
    return status?.workflowName === WORKFLOW ? foundFrom(status) : undefined;
  }

  async watch(id: string, asked: number, signal: AbortSignal): Promise<Sealed | undefined> {
    const ending = this.endings.get(id);
    if (ending) return ending;
    if (asked > 0) await sleep(Math.min(10 * 2 ** Math.min(asked, 10), 500), signal);
    return undefined;
  }

  async entries(id: string): Promise<readonly Entry[]> {
    return (await stepsOf(this.peers.sdk, id)).entries;
  }

  async send(id: string, message: Sealed): Promise<void> {
    // With a key, a message whose reply is lost is not sent twice.
    await outsideWorkflow(() => this.dbos.send(id, message, TOPIC, randomUUID()));
    this.wake(id);
  }

  unfinished(offset: number, limit: number): Promise<readonly Found[]> {
    return this.list({ status: ['PENDING', 'ENQUEUED'], offset, limit });
  }

  endedBefore(time: Date, limit: number): Promise<readonly Found[]> {
    return this.list({ status: ['SUCCESS', 'ERROR', 'CANCELLED'], completedBefore: time.toISOString(), limit });
  }

  async remove(ids: readonly string[]): Promise<void> {
    await outsideWorkflow(() => this.dbos.deleteWorkflows([...ids]));
  }

  async close(): Promise<void> {
    // A run that has just ended has yet to be marked so.
    const ended = [...this.endings].flatMap(([id, ending]) => (this.working.has(id) ? [] : ending));
    await atMost(SHUTDOWN, Promise.all(ended));
    await atMost(SHUTDOWN, this.dbos.shutdown());
    await this.presence.close();
    current = undefined;
  }

  /** The workflow. One that is left to another process never returns, since DBOS would take that for its end. */
  private async work(run: StoredRun): Promise<Sealed> {
    const id = this.dbos.workflowID as string;
    const starting = this.starting.get(run.root);
    const log = new DbosLog(
      this.peers.sdk,
      id,
      starting !== undefined && starting.left === undefined,
      (this.shortcut ??= findShortcut()),
    );
    let leave: ((nothing: undefined) => void) | undefined;
    if (starting) starting.left ??= new Promise((resolve) => (leave = resolve));
    this.working.set(id, (this.working.get(id) ?? 0) + 1);
    const ending = await this.listener.work(id, run, log);
    const left = (this.working.get(id) ?? 1) - 1;
    if (left > 0) this.working.set(id, left);
    else this.working.delete(id);
    return ending ?? (leave?.(undefined), forever());
  }

  private wake(id: string): void {
    for (const starting of this.starting.values()) if (starting.id === id) starting.hasMail = true;
    this.listener.wake(id);
  }

  private async takeOver(executorId: string): Promise<void> {
    const query = {
      workflowName: WORKFLOW,
      status: 'PENDING',
      executorId,
      loadInput: false,
      loadOutput: false,
    } as const;
    const ids = (await this.dbos.listWorkflows(query))
      .map(({ workflowID }) => workflowID)
      .filter((id) => executorId !== this.executorId || !this.working.has(id));
    if (ids.length > 0) await this.dbos.resumeWorkflows(ids);
  }

  private async list(query: GetWorkflowsInput): Promise<Found[]> {
    const input = { ...query, workflowName: WORKFLOW, applicationName: this.options.name };
    return (await outsideWorkflow(() => this.dbos.listWorkflows(input))).map(foundFrom);
  }

  private async connect(): Promise<Session> {
    const { databaseUrl: connectionString, takeoverAfter } = this.options;
    const pool = this.options.pool as Pool | undefined;
    if (pool && this.isAlone) return { client: pool, end: () => undefined };
    if (pool) {
      const client = await pool.connect();
      return { client, end: () => client.release(true) };
    }
    const client = new this.peers.pg.Client({ connectionString, connectionTimeoutMillis: takeoverAfter / 2 });
    client.on('error', () => undefined);
    await client.connect();
    return { client, end: () => client.end() };
  }
}

function forever(): Promise<never> {
  return new Promise(() => undefined);
}

function foundFrom({ workflowID: id, status, input, output, error, createdAt }: WorkflowStatus): Found {
  const [run] = (input ?? []) as [StoredRun?];
  if (typeof run?.casework !== 'number') throw new DurableError('unreadable', `Run ${id} is damaged.`);
  const goesOn = ['PENDING', 'ENQUEUED', 'SUCCESS'].includes(status);
  const stopped = goesOn ? undefined : `DBOS has it as ${status}${error ? `: ${messageOf(error)}` : ''}.`;
  return {
    id,
    run,
    startedAt: new Date(createdAt),
    ending: status === 'SUCCESS' ? String(output) : undefined,
    stopped,
  };
}
