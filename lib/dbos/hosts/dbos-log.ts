import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import type { Sealed } from '../stored/format';
import { NotOwner, type Entry, type Log } from './host';
import type { Peers } from './peers';
import type { Shortcut } from './shortcut';

export const TOPIC = 'casework';

/** DBOS's methods act on the workflow that calls them. From here, they are called by none. */
export const outsideWorkflow = AsyncLocalStorage.snapshot();

/** The steps of a workflow, and how many numbers they have taken. */
export async function stepsOf({ DBOS }: Peers['sdk'], id: string): Promise<{ entries: Entry[]; numbers: number }> {
  const steps = (await outsideWorkflow(() => DBOS.listWorkflowSteps(id))) ?? [];
  const entries = steps.flatMap(({ name, output }) =>
    typeof output === 'string' ? [{ name: name === 'DBOS.recv' ? undefined : name, text: output }] : [],
  );
  return { entries, numbers: (steps.at(-1)?.functionID ?? -1) + 1 };
}

/**
 * A workflow's steps as a log. A pass reads them all at once and then only appends, so no step is ever replayed by its
 * number, and the run's own code never runs inside the workflow.
 */
export class DbosLog implements Log {
  private readonly workflow = new AsyncResource('CaseworkLog');
  /** The number that DBOS will give the next step. */
  private next = 0;

  /** Make it inside the workflow. */
  constructor(
    private readonly sdk: Peers['sdk'],
    private readonly id: string,
    readonly isNew: boolean,
    private readonly shortcut: Shortcut | undefined,
  ) {}

  async read(): Promise<readonly Entry[]> {
    const { entries, numbers } = await stepsOf(this.sdk, this.id);
    // A sleep of no time takes a number, and does nothing else.
    while (this.next < numbers) await this.step(1, () => this.sdk.DBOS.sleep(0));
    return entries;
  }

  async append(name: string, text: Sealed): Promise<void> {
    const { sdk, id, next, shortcut } = this;
    await this.step<unknown>(1, () =>
      shortcut
        ? (void sdk.DBOS.sleep(0), shortcut(id, next, name, text))
        : sdk.DBOS.runStep(async () => text, { name }),
    );
  }

  async receive(): Promise<Sealed | undefined> {
    return (await this.step(2, () => this.sdk.DBOS.recv<Sealed>(TOPIC, { timeoutSeconds: 0 }))) ?? undefined;
  }

  async handBack(): Promise<void> {
    // This fails unless the run is still here, and so this process's to give away.
    await this.receive();
    const { DBOS } = this.sdk;
    await outsideWorkflow(() => DBOS.resumeWorkflow(this.id));
  }

  private async step<T>(numbers: number, work: () => Promise<T>): Promise<T> {
    const { DBOSWorkflowConflictError, DBOSWorkflowCancelledError, DBOSUnexpectedStepError } = this.sdk.Error;
    this.next += numbers;
    try {
      return await this.workflow.runInAsyncScope(work);
    } catch (cause) {
      const lost = [DBOSWorkflowConflictError, DBOSWorkflowCancelledError, DBOSUnexpectedStepError];
      throw lost.some((type) => cause instanceof type) ? new NotOwner('The run is no longer here.', { cause }) : cause;
    }
  }
}
