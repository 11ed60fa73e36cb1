import type { MemberFunction } from '../definition/definition';
import type { Call } from '../definition/options';
import { isObject, type Dictionary } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { frozenSnapshot } from './data';
import type { Execution, Parent } from './execution';
import type { Run } from './run';

/** The `call` that a member receives: a read-only view of its run. */
export class MemberCall implements Call {
  readonly #run: Run;
  readonly #undoing: boolean;

  constructor(run: Run, undoing: boolean) {
    this.#run = run;
    this.#undoing = undoing;
  }

  /** Where a call with this one as its `parent` belongs. From an undo or an effect, there is no run left to join. */
  static open(call: unknown): { execution: Execution; parent: Parent | undefined } {
    if (!isObject(call) || !(#run in call))
      throw new DefinitionError('"parent" must be the third argument of a step, as the engine passed it.');
    return { execution: call.#run.execution, parent: call.#undoing ? undefined : call.#run.joinable };
  }

  get input(): unknown {
    const { guard, input } = this.#run;
    return guard ? guard.input : input;
  }

  get data(): Dictionary {
    const { guard, data, execution } = this.#run;
    return guard ? (guard.input as Dictionary) : frozenSnapshot(data, execution.secrets);
  }

  get signal(): AbortSignal | undefined {
    return this.#undoing ? undefined : this.#run.signal;
  }

  get transaction(): unknown {
    const { transaction } = this.#run.ledger;
    return transaction?.open ? transaction.handle : undefined;
  }

  get afterCommit(): Call['afterCommit'] {
    const { definition, ledger, member } = this.#run;
    return (effect) => {
      if (typeof effect !== 'function')
        throw new DefinitionError(
          `${definition.name}.${member}: afterCommit takes a function. Write afterCommit(() => …).`,
        );
      if (!ledger.hold(effect))
        throw new DefinitionError(
          `${definition.name}: afterCommit was called after the call had ended. Await the work that calls it.`,
        );
    };
  }
}

/** Calls a user's method as every member is called: with a value, the context and the call. */
export function invoke(run: Run, target: Dictionary, method: string, value: unknown, undoing = false): unknown {
  return (target[method] as MemberFunction)(value, run.context, new MemberCall(run, undoing));
}
