import type { StepCall } from '../definition/call';
import type { MemberFunction } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { isUseCase } from '../definition/records';
import { isClass, isObject, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { frozenSnapshot } from './data';
import { Execution, type Starter } from './execution';
import { keyAt, type Place } from './keys';
import type { Task } from './ledger';
import type { Aborter, Run } from './run';
import { undoingOf } from './undoing';
import { afterTrying, orThrow } from './wait';

/** The effect that `afterCommit(UseCase, input)` holds back. Unlike a plain function, it can be stored. */
export interface HeldCall extends Task {
  readonly useCase: Class;
  readonly input: unknown;
}

/** The `call` that one member receives: a read-only view of its run. */
export class MemberCall implements StepCall {
  readonly #run: Run;
  readonly #member: string;
  readonly #method: string;
  readonly #aborter: Aborter | undefined;
  /** An undo, or a deferred function, comes after the run has ended. */
  #late: boolean;
  #key: string | undefined;
  #started: Map<string, number> | undefined;

  constructor(run: Run, method: string, undone: string | undefined) {
    this.#run = run;
    this.#member = undone ?? run.member;
    this.#method = undone === undefined ? method : `${method} (undo)`;
    this.#late = undone !== undefined;
    this.#aborter = this.#late ? undefined : run.aborter;
  }

  /** Where a call with this one as its `parent` belongs. An undo or an effect has no run left to join. */
  static open(call: unknown, useCase: unknown): Starter {
    if (!isObject(call) || !(#run in call))
      throw new DefinitionError('"parent" must be the third argument of a step, as the engine passed it.');
    const { execution, joinable } = call.#run;
    const parent = call.#late ? undoingOf(call.#run) : joinable;
    if (parent?.ledger.state === 'failed')
      throw call.#misuse(
        'it started a call after it had failed and been rolled back. Await that call in the step, or make it without "parent"',
      );
    if (parent?.ledger.transaction?.scope?.isAroundCaller)
      throw call.#misuse(
        'its "call" is the parent of a call from inside a savepoint, and each would wait for the other. Pass the "call" of the step that starts it',
      );
    return { execution, parent, place: call.#placeFor(useCase) };
  }

  /** For a call that has no `parent`. Both slips compile, and it would stand outside the step's transaction and undo. */
  static warnIfMisplaced(context: unknown, options: unknown): void {
    const hasParent = isObject(context) && 'parent' in context;
    const inContext: unknown = hasParent && Object.getOwnPropertyDescriptor(context, 'parent')?.value;
    const call = isObject(inContext) && #run in inContext ? inContext : options;
    if (!isObject(call) || !(#run in call)) return;
    const slip = call === options ? 'its "call" as the options' : '"parent" in the context';
    call.#run.warn({
      code: 'ignoredOption',
      message: `${call.#name} passes ${slip}, so the call that it starts stands alone. Write execute(UseCase, input, context, { parent: call }).`,
    });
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
    return this.#aborter?.signal;
  }

  get transaction(): unknown {
    return this.#run.ledger.transaction?.handle;
  }

  get key(): string {
    return (this.#key ??= keyAt(this.#run.execution.keys, this.#place));
  }

  get afterCommit(): StepCall['afterCommit'] {
    return (effect: unknown, input?: unknown) => {
      if (typeof effect !== 'function')
        throw this.#misuse('afterCommit takes a function. Write afterCommit(() => …), or afterCommit(UseCase, input)');
      const task = isUseCase(effect) || isClass(effect) ? this.#heldCall(effect, input) : (effect as Task);
      if (!this.#run.ledger.hold(task)) throw this.#tooLate('afterCommit');
    };
  }

  get defer(): StepCall['defer'] {
    return (cleanUp) => {
      if (typeof cleanUp !== 'function') throw this.#misuse('defer takes a function. Write defer(() => …)');
      const task = (): unknown => {
        const late = this.#late;
        this.#late = true;
        return afterTrying(
          () => this.#run.awaited(cleanUp(), `a function that ${this.#name} deferred`),
          (ended) => ((this.#late = late), orThrow(ended)),
        );
      };
      if (!this.#run.ledger.defer(task)) throw this.#tooLate('defer');
    };
  }

  get #name(): string {
    return `${this.#run.definition.name}.${this.#member}`;
  }

  get #place(): Place {
    return { outer: { outer: this.#run.place, name: this.#member }, name: this.#method };
  }

  /** Calls are counted for each attempt anew, so the next attempt's have the same keys. */
  #placeFor(useCase: unknown): Place {
    const name = String(Object(useCase).name);
    const count = (this.#started?.get(name) ?? 0) + 1;
    (this.#started ??= new Map()).set(name, count);
    return { outer: this.#place, name: `${name}#${count}` };
  }

  #heldCall(type: unknown, input: unknown): HeldCall {
    const { type: useCase } = definitionOf(type, `${this.#name}: the use case given to afterCommit`);
    const { execution } = this.#run;
    const { runtime, container, context, mode } = execution;
    const starter = { execution, parent: undefined, place: this.#placeFor(useCase) };
    const held = new Execution(runtime, container, context, undefined, mode, starter);
    if (mode !== 'check') runtime.planFor(held, useCase); // After the commit, a refusal would come too late.
    const start: Task = () => runtime.run(held, useCase, input);
    return Object.assign(start, { useCase, input });
  }

  #tooLate(method: string): DefinitionError {
    return new DefinitionError(
      `${this.#run.definition.name}: ${method} was called after the call had ended. Await the work that calls it.`,
    );
  }

  #misuse(what: string): DefinitionError {
    return new DefinitionError(`${this.#name}: ${what}.`);
  }
}

/** Calls a user's method as every member is called: with a value, the context and the call. */
export function invoke(run: Run, target: Dictionary, method: string, value: unknown, undone?: string): unknown {
  return (target[method] as MemberFunction)(value, run.context, new MemberCall(run, method, undone));
}
