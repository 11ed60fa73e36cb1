import type { Definition } from '../definition/definition';
import { branchingInTransaction } from '../definition/read';
import { abandon } from '../kind/abandon';
import { Empty } from '../kind/empty';
import { isPlainObject } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import { Settled, type Result } from '../outcome/outcome';
import { Pending } from '../outcome/pending';
import { Secrets } from '../outcome/secrets';
import type { Transition } from '../outcome/types';
import { Feed, type Data } from './data';
import { transitionsOf, type Entry } from './journal';
import { CALL_OPTIONS, type CallOptions, type Container, type Settings } from './options';
import { assertTransactionFunction, verified } from './verify';
import { resolve } from './resolve';
import { MemberCall, type Run, type Session } from './run';
import { runUseCase } from './use-case';
import { release, whatever, type Eventually } from './work';

/** One call, from its arguments to its outcome. */
export class Execution implements Session {
  secrets = Secrets.NONE;
  data: Data | undefined;
  private name = '';
  private entries: Entry[] | undefined;
  /** The entries of the calls before it, in a chain of `andThen`. */
  private earlier: readonly Entry[] = Empty.ARRAY;
  private shown: readonly Transition[] | undefined;

  private constructor(
    readonly settings: Settings,
    readonly container: Container,
    readonly context: unknown,
    readonly signal: AbortSignal | undefined,
    readonly mode: Session['mode'],
    private readonly parent: Run | undefined,
  ) {}

  /** With `inherits`, a call that has a parent runs on the parent's engine. */
  static open(
    settings: Settings,
    mode: Session['mode'],
    context: unknown,
    options: CallOptions | undefined,
    inherits = false,
  ): Execution {
    if (options) refuseUnknownOptions('execute()', options, CALL_OPTIONS);
    if (options?.parent === undefined)
      return new Execution(
        settings,
        options?.container ?? settings.container,
        context ?? {},
        options?.signal,
        mode,
        undefined,
      );

    const { run, undoing } = MemberCall.open(options.parent);
    const engine = inherits ? run.session.settings : settings;
    const container = options.container ?? (engine === run.session.settings ? run.session.container : engine.container);
    // From an undo or a held-back effect, there is no running call left to join.
    const parent = undoing ? undefined : run.joinable;
    const [own, outer] = [options.signal, parent?.session.signal];
    const signal = own && outer && own !== outer ? AbortSignal.any([own, outer]) : (own ?? outer);
    return new Execution(engine, container, context ?? {}, signal, mode, parent);
  }

  /** Never throws: it rejects. */
  static start(
    settings: Settings,
    mode: 'async' | 'check',
    useCase: unknown,
    input: unknown,
    context: unknown,
    options?: CallOptions,
    inherits = false,
  ): Pending {
    return new Pending((resolve) =>
      resolve(Execution.open(settings, mode, context, options, inherits).run(useCase, input)),
    );
  }

  run(useCase: unknown, input: unknown): Eventually<Settled> {
    const result = this.perform(this.definitionOf(useCase), input, false);
    if (!(result instanceof Promise)) return new Settled(result, this);

    const { parent } = this;
    if (parent) {
      const children = (parent.children ??= new Set()).add(result);
      const forget = (): boolean => children.delete(result);
      result.then(forget, forget);
    }
    return result.then((ended) => new Settled(ended, this));
  }

  perform(definition: Definition, given: unknown, safe: boolean): Eventually<Result> {
    const { parent } = this;
    this.name = definition.name;
    this.secrets = this.secrets.with(definition.secrets);
    if (parent === undefined) return runUseCase(definition, this, undefined, given, safe);

    const outer = parent.session;
    this.secrets = this.secrets.with(outer.secrets);
    return whatever(
      () => runUseCase(definition, this, parent, given, safe),
      (ending) => {
        outer.secrets = outer.secrets.with(this.secrets);
        this.entries?.forEach((entry) => outer.note(entry));
        return release(ending);
      },
    );
  }

  include(outer: Run, definition: Definition, feed: Feed): Eventually<Result> {
    // A use case inside a safe one is safe too, so that the outcome names the member that threw.
    return runUseCase(definition, this, outer, feed, outer.safe);
  }

  branch(parent: Run): Session & { readonly data: Data } {
    return Object.assign(this.sibling(this.mode, parent), { data: parent.data.fork() });
  }

  andThen(result: Result, useCase: Class, values: object | undefined): Pending {
    return new Pending((resolve) => {
      if (this.mode === 'check')
        throw new DefinitionError(`${this.name} was only checked, so andThen() has nothing to follow. Use execute().`);
      if (result.status !== 'success') return resolve(new Settled(result, this));
      if (this.data === undefined)
        throw new DefinitionError(
          `${this.name}: a middleware answered in its place, so andThen() has no data. Call execute() instead.`,
        );
      const next = this.sibling('async', this.parent?.joinable);
      next.earlier = this.history();
      next.data = this.data.fork(isPlainObject(result.value) ? result.value : undefined);
      resolve(next.run(useCase, new Feed(next.data, values)));
    });
  }

  get outermost(): Data | undefined {
    return this.parent?.session.outermost ?? this.data;
  }

  note(entry: Entry): void {
    if (!this.settings.transitions) return;
    // Most calls have one entry, and pushing to an empty list makes room for seventeen.
    if (this.entries) this.entries.push(entry);
    else this.entries = [entry];
  }

  transitions(): readonly Transition[] {
    const entries = this.history();
    if (this.shown?.length !== entries.length) this.shown = transitionsOf(entries, this.secrets);
    return this.shown;
  }

  runnerOf(useCase: Class): object {
    const { settings, container } = this;
    return {
      execute: (input: unknown, context: unknown, options?: CallOptions) =>
        Execution.start(settings, 'async', useCase, input, context, {
          ...options,
          container: options?.container ?? container,
        }),
    };
  }

  resolve<T>(type: Class<T>): T {
    return resolve(this.container, type, this.name);
  }

  wait<T>(promise: PromiseLike<T>, source: string): Promise<T> {
    if (this.mode !== 'sync') return Promise.resolve(promise);
    abandon(promise);
    throw new DefinitionError(
      `executeSync(${this.name}): ${source} returned a promise. Use execute(), or make it synchronous.`,
    );
  }

  private definitionOf(useCase: unknown): Definition {
    const definition = verified(useCase, this.container);
    const joined = this.parent?.transaction;
    if (this.mode === 'check') assertCheckable(definition);
    else if (!joined?.open) assertTransactionFunction(definition, this.settings);
    else if (definition.branching)
      throw new DefinitionError(branchingInTransaction(definition.branching, joined.owner));
    return definition;
  }

  private history(): Entry[] {
    return [...this.earlier, ...(this.entries ?? [])];
  }

  private sibling(mode: Session['mode'], parent: Run | undefined): Execution {
    const sibling = new Execution(this.settings, this.container, this.context, this.signal, mode, parent);
    sibling.secrets = this.secrets;
    return sibling;
  }
}

function assertCheckable({ steps }: Definition): void {
  const step = steps.find(({ inner }) => inner);
  if (step)
    throw new DefinitionError(
      `${step.place} is a use case with checks of its own, so check() cannot answer for it. Check that use case itself.`,
    );
}
