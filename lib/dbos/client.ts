import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { OutcomeError, type Class, type Container, type Outcome } from '../index';
import {
  definitionOf,
  definitionsWithin,
  Execution,
  follow,
  orThrow,
  type Definition,
  type RuntimeImpl,
} from '../internal';
import type { Packed } from '../travel/packed';
import { currentTrace } from '../travel/trace';
import { isFollowed } from './catalog';
import { DurableError, messageOf } from './error';
import { realClock } from './hosts/clock';
import type { Found, Host } from './hosts/host';
import type { Setup } from './replay/setup';
import { newer } from './replay/worker';
import { statusOf, type DurableStatus } from './status';
import { admit, stopAtSteps, storeAdmission } from './stored/admission';
import { Endings } from './stored/endings';
import { VERSION, type Message, type Start, type StoredRun } from './stored/format';
import { waitOf } from './waits';

const PAGE = 200;

/** All that is done to runs from outside them, by any process. */
export class Client {
  private readonly admission: RuntimeImpl;
  private readonly closing = new AbortController();

  constructor(
    private readonly setup: Setup,
    private readonly host: Host,
  ) {
    this.admission = setup.runtime.derive([stopAtSteps]);
  }

  /** Throws unless `launch` was given it. */
  listed(useCase: Class): Definition {
    const definition = definitionOf(useCase);
    if (this.setup.catalog.listed.includes(useCase)) return definition;
    throw new DurableError('refused', `${definition.name} is not among the flows of Durable.launch(). List it there.`);
  }

  async start(definition: Definition, id: string, input: unknown, context: unknown): Promise<void> {
    const { codec, outlines } = this.setup;
    const { name, type, secrets } = definition;
    const place = `${name} was not started`;
    const execution = this.executionOf(definition, context ?? {});
    execution.secrets.learn(secrets, input);
    const trace = currentTrace();
    const [packedInput, packedContext] = await Promise.all([
      codec.pack({ input }, place, execution.secrets),
      codec.pack({ context }, place, execution.secrets),
    ]);
    let start: Start = { outline: await outlines.of(definition), input: packedInput, context: packedContext, trace };
    if (isFollowed(definition) && definition.input.form !== 'untouched') {
      const { run, result } = await admit(this.admission, execution, type, codec.unpack(packedInput).input);
      if (run) start = { ...start, admitted: await storeAdmission(codec, run) };
      else start = { ...start, refused: await this.endingsOf(definition, execution).store(result, place) };
    }

    const run: StoredRun = { casework: VERSION, flow: name, root: randomUUID(), start: codec.seal(start) };
    const stored = await this.asking(() => this.host.start(id, run));
    if (stored.root === run.root) return;
    if (stored.casework !== VERSION) throw newer(id, stored);
    if (!this.isOf(definition, stored))
      throw new DurableError('refused', `${place}: ${id} is the id of a run of ${stored.flow}.`);
    if (!this.areSame(codec.open<Start>(stored.start).input, start.input))
      throw new DurableError('refused', `${place}: ${id} is the id of a run with other input.`);
  }

  /** `isKnown` says that the id is sure to be that of a run of this flow. */
  outcome(definition: Definition, id: string, timeout: number, isKnown: boolean): Promise<Outcome> {
    return this.asking(
      async (signal) => {
        let ending;
        for (let asked = 0; ending === undefined; asked++) {
          signal.throwIfAborted();
          ending = await this.host.watch(id, asked, signal);
          if (ending !== undefined && isKnown) break;
          const found = await this.find(definition, id);
          if (found.stopped)
            throw new DurableError('unreadable', `Run ${id} was stopped from outside. ${found.stopped}`);
          ending = found.ending;
        }
        const endings = this.endingsOf(definition, this.executionOf(definition));
        return endings.outcomeOf(orThrow(endings.open(this.setup.codec.open(ending))));
      },
      timeout,
      `Run ${id} has not ended after ${timeout} ms. It goes on.`,
    );
  }

  async send(definition: Definition, id: string, event: string, payload: unknown): Promise<boolean> {
    const { catalog, codec, runtime } = this.setup;
    const wait = [
      ...definitionsWithin(definition),
      ...catalog.definitions.filter((each) => catalog.listed.includes(each.type)),
    ].find((each) => typeof event === 'string' && waitOf(each)?.event === event);
    if (wait === undefined) throw new DurableError('refused', `${definition.name} has no waitFor('${String(event)}').`);

    const { container } = runtime.settings;
    const builder: Container = {
      resolve: (type) => (type === wait.type ? Object.create(wait.type.prototype) : container.resolve(type)),
    };
    const execution = this.executionOf(wait, {}, builder);
    const { run, result } = await admit(this.admission, execution, wait.type, payload);
    if (run === undefined) {
      const cause = new OutcomeError(this.endingsOf(wait, execution).outcomeOf(result));
      const issues = cause.message.slice(cause.message.indexOf("'validationFailed'") + "'validationFailed'".length);
      throw new DurableError('refused', `The event '${event}' was not sent${issues}`, { cause });
    }
    const fields = Object.entries(Object(run.input)).filter(([, value]) => value !== undefined);
    execution.secrets.learn(definition.secrets);
    const place = `The event '${event}' was not sent`;
    const values = await codec.pack({ event: Object.fromEntries(fields) }, place, execution.secrets);
    return this.post(definition, id, { event, values });
  }

  /** Says whether the run had not ended yet. */
  post(definition: Definition, id: string, content: Pick<Message, 'event' | 'values'>): Promise<boolean> {
    const { clock, codec } = this.setup;
    const message: Message = { id: randomUUID(), at: clock.now(), ...content };
    return this.asking(async () => {
      const { ending, run } = await this.find(definition, id);
      if (ending !== undefined) return false;
      codec.open(run.start); // A process with another key would send what the run cannot read.
      await this.host.send(id, codec.seal(message));
      return true;
    });
  }

  status(definition: Definition, id: string): Promise<DurableStatus> {
    return this.asking(async () => this.statusOf(await this.find(definition, id)));
  }

  async *unfinished(): AsyncGenerator<DurableStatus> {
    // All are listed first, since a run that ends meanwhile would shift the pages.
    const runs = new Map<string, Found>();
    for (let page, offset = 0; page === undefined || page.length === PAGE; offset += PAGE / 2) {
      page = await this.asking(() => this.host.unfinished(offset, PAGE));
      for (const found of page) runs.set(found.id, found);
    }
    for (const found of runs.values()) yield await this.asking(() => this.statusOf(found));
  }

  remove(endedBefore: Date): Promise<number> {
    return this.asking(async (signal) => {
      for (let removed = 0; ;) {
        signal.throwIfAborted();
        const page = await this.host.endedBefore(endedBefore, PAGE);
        if (page.length === 0) return removed;
        await this.setup.commits?.remove(page.map(({ run }) => run.root));
        await this.host.remove(page.map(({ id }) => id));
        removed += page.length;
      }
    });
  }

  /** Rejects all that is still waiting, and all that comes later. */
  close(): void {
    this.closing.abort(closed());
  }

  private async find(definition: Definition, id: string): Promise<Found> {
    const found = await this.host.find(id);
    if (found === undefined) throw new DurableError('missing', `There is no run ${id}. It may have been removed.`);
    if (found.run.casework !== VERSION) throw newer(id, found.run);
    if (!this.isOf(definition, found.run))
      throw new DurableError('missing', `Run ${id} is one of ${found.run.flow}, not of ${definition.name}.`);
    return found;
  }

  private isOf(definition: Definition, { flow, start }: StoredRun): boolean {
    const { codec, outlines } = this.setup;
    return flow === definition.name || outlines.listedAs(codec.open<Start>(start).outline) === definition;
  }

  private async statusOf(found: Found): Promise<DurableStatus> {
    const entries = found.ending === undefined ? await this.host.entries(found.id) : [];
    try {
      return statusOf(this.setup.codec, found, entries);
    } catch (error) {
      if (found.ending !== undefined) throw error;
      return {
        id: found.id,
        flow: found.run.flow,
        startedAt: found.startedAt,
        state: 'stuck',
        reason: messageOf(error),
      };
    }
  }

  /** DBOS waits out an outage. That ends here at the timeout, or with `close`. */
  private asking<T>(work: (signal: AbortSignal) => Promise<T>, timeout = Infinity, late = ''): Promise<T> {
    const controller = new AbortController();
    const { signal } = controller;
    const unfollow = follow(this.closing.signal, controller);
    const callOff = realClock.at(Date.now() + timeout, () => controller.abort(new DurableError('timeout', late)));
    return new Promise<T>((resolve, reject) => {
      signal.throwIfAborted();
      signal.onabort = () => reject(signal.reason);
      work(signal).then(resolve, reject);
    }).finally(() => (unfollow(), callOff()));
  }

  private areSame(one: Packed, other: Packed): boolean {
    const { codec } = this.setup;
    // The bytes of a Blob are not among what is compared of the values.
    const both = [one, other].map((packed) => [
      codec.unpack(packed).input ?? {},
      [...(Object(packed).bytes ?? [])].sort(),
    ]);
    return isDeepStrictEqual(both[0], both[1]);
  }

  private executionOf(definition: Definition, context: unknown = {}, container?: Container): Execution {
    const { admission } = this;
    const execution = new Execution(admission, container ?? admission.settings.container, context, undefined, 'async');
    execution.begin(definition);
    return execution;
  }

  private endingsOf(definition: Definition, execution: Execution): Endings {
    return new Endings(this.setup.codec, this.setup.catalog, execution, definition);
  }
}

export function closed(): DurableError {
  return new DurableError('closed', 'This Durable has been closed. Its runs go on in another process.');
}
