import { withDeclaredKeys } from '../definition/request-keys';
import type { Class } from '../kind/types';
import { refuseUnknownOptions } from '../outcome/definition-error';
import { OutcomeImpl, type Result } from '../outcome/outcome';
import { PendingImpl } from '../outcome/pending';
import { outside } from './adapter';
import { MemberCall } from './call';
import { assertTransactions } from './checks/transactions';
import { assertServes } from './checks/verify';
import { refuseWaits } from './checks/waits';
import { Execution, type Mode, type Parent, type Runtime } from './execution';
import { KEYS, type KeyStore } from './keys';
import { CALL_OPTIONS, type CallOptions, type Container, type Settings } from './options';
import { Plans, WRAPPERS, type Plan } from './plan';
import { Run } from './run';
import type { Stage, Wrapper } from './stage';
import { after, afterTrying, orThrow, type Eventually } from './wait';

/** An engine from the inside: it turns the arguments of a call into an execution, and that into an outcome. */
export class RuntimeImpl implements Runtime {
  readonly plans: Plans;

  constructor(
    readonly settings: Settings,
    /** Whether a call with a parent runs on the parent's engine, as it does under the bare `execute`. */
    private readonly yields = false,
    wrappers = WRAPPERS,
    /** The runtime that this one was derived from. */
    readonly base?: Runtime,
  ) {
    this.plans = new Plans(settings, wrappers);
  }

  /** The same engine with other wrappers. A call that one of its steps starts on this engine stays on that one. */
  derive(wrappers: readonly Wrapper[], changes?: Partial<Settings>): RuntimeImpl {
    return new RuntimeImpl({ ...this.settings, ...changes }, false, wrappers, this);
  }

  /** Never throws: it rejects. */
  start(mode: Mode, useCase: unknown, input: unknown, context: unknown, options?: CallOptions): PendingImpl {
    return new PendingImpl((resolve) => resolve(this.call(mode, useCase, input, context, options)));
  }

  call(mode: Mode, useCase: unknown, input: unknown, context: unknown, options?: CallOptions): Eventually<OutcomeImpl> {
    const execution = this.open(mode, useCase, context ?? {}, options);
    if (options && KEYS in options) execution.keys = options[KEYS] as KeyStore;
    return execution.runtime.run(execution, useCase, input);
  }

  run(execution: Execution, useCase: unknown, given: unknown): Eventually<OutcomeImpl> {
    const { definition, stage } = this.planFor(execution, useCase);
    execution.begin(definition);
    const { parent } = execution;
    const input = withDeclaredKeys(given, definition);
    const run = new Run(definition, execution, parent, input, definition.safe, execution.place);
    const result = parent ? asChild(stage, run, parent) : outside(this.settings.adapter, stage, run);
    return after(result, outcomeOf, execution);
  }

  planFor({ mode, container, parent }: Execution, useCase: unknown): Plan {
    const plan = mode === 'check' ? this.plans.ofCheck(useCase) : this.plans.of(useCase);
    const open = parent?.ledger.transaction;
    const verified = open ? plan.verifiedInside[open.scope ? 1 : 0] : plan.verified;
    if (verified.has(container)) return plan;
    if (this.base === undefined) refuseWaits(plan.definition);
    assertServes(container, plan.definition);
    assertTransactions(plan.definition, this.settings, open);
    verified.add(container);
    return plan;
  }

  runnerOf(useCase: Class, container?: Container): object {
    const execute = (input?: unknown, context?: unknown, given?: CallOptions): PendingImpl => {
      const options = container ? { ...given, container: given?.container ?? container } : given;
      return this.start('async', useCase, input, context, options);
    };
    return { execute };
  }

  private open(mode: Mode, useCase: unknown, context: unknown, options: CallOptions | undefined): Execution {
    if (options) refuseUnknownOptions('execute()', options, CALL_OPTIONS);
    if (options?.parent === undefined) {
      MemberCall.warnIfMisplaced(context, options);
      return new Execution(this, options?.container ?? this.settings.container, context, options?.signal, mode);
    }

    const starter = MemberCall.open(options.parent, useCase);
    const { execution, parent } = starter;
    const runtime = this.yields || execution.runtime.base === this ? execution.runtime : this;
    const container = options.container ?? (runtime === execution.runtime ? execution : this.settings).container;
    const [own, outer] = [options.signal, parent?.signal];
    const signal = own && outer && own !== outer ? AbortSignal.any([own, outer]) : (own ?? outer);
    return new Execution(runtime, container, context, signal, mode, starter);
  }
}

function asChild(stage: Stage, run: Run, { ledger }: Parent): Eventually<Result> {
  // The step may have started it from a callback, where another transaction, or none, is the current one.
  const scope = ledger.transaction?.scope;
  const { adapter } = run.execution.runtime.settings;
  const start = (): Eventually<Result> => (scope ? scope.enter(() => stage(run)) : outside(adapter, stage, run));
  return ledger.adopt(afterTrying(start, (ended) => (run.execution.report(), orThrow(ended))));
}

function outcomeOf(result: Result, execution: Execution): OutcomeImpl {
  return new OutcomeImpl(result, execution);
}
