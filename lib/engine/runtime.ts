import { branchingInTransaction } from '../definition/read';
import type { Class } from '../kind/types';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import { OutcomeImpl, type Result } from '../outcome/outcome';
import { PendingImpl } from '../outcome/pending';
import { MemberCall } from './call';
import { assertServes, assertTransactionFunction } from './checks/verify';
import { Execution, type Mode, type Runtime } from './execution';
import { CALL_OPTIONS, type CallOptions, type Container, type Settings } from './options';
import { Plans, type Plan } from './plan';
import { Run } from './run';
import { after, type Eventually } from './wait';

/** An engine from the inside: it turns the arguments of a call into an execution, and that into an outcome. */
export class RuntimeImpl implements Runtime {
  private readonly plans: Plans;

  constructor(
    readonly settings: Settings,
    /** Whether a call with a parent runs on the parent's engine, as it does under the bare `execute`. */
    private readonly yields = false,
  ) {
    this.plans = new Plans(settings);
  }

  /** Never throws: it rejects. */
  start(mode: Mode, useCase: unknown, input: unknown, context: unknown, options?: CallOptions): PendingImpl {
    return new PendingImpl((resolve) => resolve(this.call(mode, useCase, input, context, options)));
  }

  call(mode: Mode, useCase: unknown, input: unknown, context: unknown, options?: CallOptions): Eventually<OutcomeImpl> {
    const execution = this.open(mode, context ?? {}, options);
    return execution.runtime.run(execution, useCase, input);
  }

  run(execution: Execution, useCase: unknown, given: unknown): Eventually<OutcomeImpl> {
    const { definition, stage } = this.planFor(execution, useCase);
    execution.begin(definition);
    const { parent } = execution;
    const run = new Run(definition, execution, parent, given, definition.safe);
    const result = parent ? parent.ledger.adopt(execution.report(() => stage(run))) : stage(run);
    return after(result, outcomeOf, execution);
  }

  runnerOf(useCase: Class, container?: Container): object {
    const execute = (input?: unknown, context?: unknown, options?: CallOptions): PendingImpl =>
      this.start(
        'async',
        useCase,
        input,
        context,
        container ? { ...options, container: options?.container ?? container } : options,
      );
    return { execute };
  }

  private open(mode: Mode, context: unknown, options: CallOptions | undefined): Execution {
    if (options) refuseUnknownOptions('execute()', options, CALL_OPTIONS);
    if (options?.parent === undefined)
      return new Execution(this, options?.container ?? this.settings.container, context, options?.signal, mode);

    const { execution, parent } = MemberCall.open(options.parent);
    const runtime = this.yields ? execution.runtime : this;
    const container = options.container ?? (runtime === execution.runtime ? execution : this.settings).container;
    const [own, outer] = [options.signal, parent?.signal];
    const signal = own && outer && own !== outer ? AbortSignal.any([own, outer]) : (own ?? outer);
    return new Execution(runtime, container, context, signal, mode, parent);
  }

  private planFor({ mode, container, parent }: Execution, useCase: unknown): Plan {
    const plan = mode === 'check' ? this.plans.ofCheck(useCase) : this.plans.of(useCase);
    const { definition, verified } = plan;
    if (!verified.has(container)) verified.add(assertServes(container, definition));
    const joined = parent?.ledger.transaction;
    if (!joined?.open) assertTransactionFunction(definition, this.settings);
    else if (definition.branching)
      throw new DefinitionError(branchingInTransaction(definition.branching, joined.owner));
    return plan;
  }
}

function outcomeOf(result: Result, execution: Execution): OutcomeImpl {
  return new OutcomeImpl(result, execution);
}
