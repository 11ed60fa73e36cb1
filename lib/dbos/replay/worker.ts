import { AsyncResource } from 'node:async_hooks';
import { setTimeout } from 'node:timers/promises';
import { definitionOf, OutcomeImpl, Run, sleep, Thrown } from '../../internal';
import { withinTrace } from '../../travel/trace';
import { DurableError } from '../error';
import { atMost } from '../hosts/clock';
import type { Listener, Log } from '../hosts/host';
import type { Ended } from '../stored/endings';
import { VERSION, type Sealed, type Start, type StoredRun } from '../stored/format';
import { succeeded, trying } from './attempts';
import { enter, Frame } from './frame';
import { Halt } from './halt';
import { Journal } from './journal';
import { Pass } from './pass';
import type { Setup } from './setup';
import { leftovers, undoAll } from './undos';

/** A run belongs to no request, transaction or DBOS workflow, whichever has started it. */
const outside = new AsyncResource('CaseworkDurable');

const FIRST_DELAY = 50;
const LONGEST_DELAY = 10_000;
/** How long a run that this process cannot take further stays here at first, before it is offered to the others. */
const HAND_BACK = 5000;
const LONGEST_HAND_BACK = 600_000;

/** One run in this process. */
interface Job {
  readonly id: string;
  readonly run: StoredRun;
  readonly log: Log;
  /** Aborted when the run is no longer for this process to take further. */
  readonly over: AbortController;
  pass?: Pass | undefined;
  hasMail: boolean;
  isStuck?: boolean;
  done?: Promise<unknown>;
}

/** Takes this process's runs to their ends, each in as many passes as that needs. */
export class Worker implements Listener {
  private readonly jobs = new Map<string, Job>();
  private readonly handedBack = new Map<string, number>();
  private cutOff: { readonly over: Promise<void>; end(): void } | undefined;
  private isClosed = false;

  constructor(private readonly setup: Setup) {}

  /** Whether only time or a message can move any run on. */
  get isAtRest(): boolean {
    return [...this.jobs.values()].every(({ pass, isStuck }) => isStuck || pass?.isAtRest);
  }

  async work(id: string, run: StoredRun, log: Log): Promise<Sealed | undefined> {
    if (this.isClosed) return undefined;
    const earlier = this.jobs.get(id);
    if (earlier) leave(earlier, 'The run has been taken over.');
    const job: Job = { id, run, log, over: new AbortController(), hasMail: false };
    this.jobs.set(id, job);
    const done = outside.runInAsyncScope(() => this.finish(job));
    job.done = done;
    return done.finally(() => this.jobs.get(id) === job && this.jobs.delete(id));
  }

  wake(id: string): void {
    const job = this.jobs.get(id);
    if (job?.pass) void job.pass.receive();
    else if (job) job.hasMail = true;
  }

  setCutOff(isCutOff: boolean): void {
    if (!isCutOff) return void (this.cutOff?.end(), (this.cutOff = undefined));
    let end!: () => void;
    const over = new Promise<void>((resolve) => (end = resolve));
    this.cutOff ??= { over, end };
    for (const { pass } of this.jobs.values()) pass?.interrupt(new Halt('again', 'This process was cut off.'));
  }

  /** Lets the units at work end, and aborts those that take longer than that. */
  async close(timeout: number): Promise<void> {
    this.isClosed = true;
    const jobs = [...this.jobs.values()];
    const done = Promise.all(jobs.map(({ done }) => done));
    for (const job of jobs) leave(job, 'This process is closing.', true);
    this.setCutOff(false);
    await atMost(timeout, done);
    for (const job of jobs) leave(job, 'This process is closing.');
    await atMost(1000, done);
  }

  private async finish(job: Job): Promise<Sealed | undefined> {
    const { id, log, over } = job;
    for (let failures = 0; ; failures++) {
      const isNew = log.isNew && failures === 0 && !this.cutOff;
      await this.cutOff?.over;
      if (over.signal.aborted) return undefined;
      try {
        return await this.takePass(job, isNew);
      } catch (error) {
        const halt = Halt.from(error);
        if (halt.next === 'left' || over.signal.aborted) return undefined;
        if (halt.cause !== undefined) this.setup.report(halt.cause, id);
        if (halt.next === 'stuck') return this.handBack(job, halt);
        if (failures > 1 && !this.cutOff) await this.noteStuck(job, halt);
        await sleep(Math.min(FIRST_DELAY * 2 ** Math.min(failures, 20), LONGEST_DELAY), over.signal).catch(() => 0);
      }
    }
  }

  private async takePass(job: Job, isNew: boolean): Promise<Sealed> {
    const { codec, outlines, commits } = this.setup;
    const { id, run, log, over } = job;
    const entries = isNew ? [] : await log.read();
    if (run.casework !== VERSION) throw newer(id, run);
    const start = codec.open<Start>(run.start);
    if (start.refused) return codec.seal(start.refused);
    const definition = definitionOf(await outlines.flowOf(start.outline));
    const journal = new Journal(codec, entries);
    const number = isNew ? 0 : journal.all('pass').length + 1;
    if (!isNew) {
      journal.addCommits((await commits?.takeOver(run.root, number)) ?? []);
      await journal.write(log, 'pass', String(entries.length), {});
      await journal.receive(log);
    }
    if (start.admitted) journal.note('admitted ', { admitted: start.admitted });
    const { input } = codec.unpack(start.input);

    const pass = (job.pass = new Pass(this.setup, id, run, log, journal, number, definition, start.context));
    try {
      if (over.signal.aborted) throw over.signal.reason;
      if (this.cutOff) throw new Halt('again', 'This process was cut off.');
      if (job.hasMail) void pass.receive();
      job.hasMail = false;
      const ended = await withinTrace(start.trace, () => call(pass, definition, input));
      pass.check();
      const stored = await pass.endings
        .store(ended, definition.name)
        .catch((error) => pass.endings.store(new Thrown(error), definition.name));
      this.handedBack.delete(id);
      return codec.seal(stored);
    } catch (error) {
      throw pass.halt ?? error;
    } finally {
      job.pass = undefined;
      await pass.end();
    }
  }

  /** A record of this kind can be read without the run's key. */
  private async noteStuck({ log }: Job, { reason }: Halt): Promise<void> {
    const text = JSON.stringify({ reason });
    const note = async (): Promise<void> => {
      const entries = await log.read();
      if (entries.at(-1)?.text !== text) await log.append(`stuck ${entries.length}`, text);
    };
    await note().catch(() => undefined);
  }

  /** Another process may have what this one lacks, as during a deploy. */
  private async handBack(job: Job, halt: Halt): Promise<undefined> {
    const { id, log, over } = job;
    await this.noteStuck(job, halt);
    job.isStuck = true;
    const delay = Math.min((this.handedBack.get(id) ?? HAND_BACK / 2) * 2, LONGEST_HAND_BACK);
    this.handedBack.set(id, delay);
    // It is no reason for a test's process to live on.
    await setTimeout(delay, undefined, { signal: over.signal, ref: false })
      .then(() => log.handBack())
      .catch((error) => over.signal.aborted || this.setup.report(error, id));
    return undefined;
  }
}

async function call(pass: Pass, definition: Run['definition'], input: unknown): Promise<Ended> {
  const { execution, setup } = pass;
  const frame = enter(execution, new Frame(pass, 'call', ''));
  const ended = await trying(async () => {
    return OutcomeImpl.open(await setup.runtime.run(execution, definition.type, input)).result;
  });
  if (succeeded(ended) || pass.halt || pass.hasSucceeded) return ended;
  // A middleware has refused a flow that an earlier pass had taken some way.
  const run = new Run(definition, execution, undefined, input, false, undefined);
  return undoAll(run, leftovers(frame)).then(
    () => ended,
    (error) => new Thrown(error),
  );
}

function leave({ over, pass }: Job, reason: string, gently = false): void {
  const halt = new Halt('left', reason);
  over.abort(halt);
  pass?.interrupt(halt, gently);
}

export function newer(id: string, { casework }: StoredRun): DurableError {
  return new DurableError(
    'unreadable',
    `Run ${id} has format version ${casework}, and this Casework reads version ${VERSION}. Upgrade Casework here.`,
  );
}
