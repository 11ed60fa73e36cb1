import { Empty } from '../kind/empty';
import type { Result } from '../outcome/outcome';
import type { Eventually, Thrown } from './wait';

/** `succeeded` lasts while somebody can still take an effect: the outer ledger, or the effects at work. */
type State = 'admitting' | 'stepping' | 'succeeded' | 'failed' | 'over';

export type Effect = () => unknown;

/** How to take back one completed step. */
export interface Undo {
  perform(): Eventually<Result>;
}

export interface Transaction {
  readonly handle: unknown;
  /** The use case that began it. */
  readonly owner: string;
  open: boolean;
  /** A use case that failed inside it, whose writes must not be committed. */
  spoiled?: { readonly name: string; readonly cause: unknown };
  /** Why the driver gave it up while the steps were still at work. No further member may start. */
  abandoned?: Thrown;
}

/**
 * What one use case has done and still owes: its undos, its held-back effects, the calls that it started and its
 * transaction. Nothing else writes them. When the use case ends, they fall due or pass to the outer ledger.
 */
export class Ledger {
  #state: State = 'admitting';
  #transaction: Transaction | undefined;
  #undos: Undo[] | undefined;
  #effects: Effect[] | undefined;
  #children: Set<Promise<unknown>> | undefined;

  constructor(readonly outer: Ledger | undefined) {
    this.#transaction = outer && outer.#transaction;
  }

  get state(): State {
    return this.#state;
  }

  get transaction(): Readonly<Transaction> | undefined {
    return this.#transaction;
  }

  get held(): number {
    return this.#effects?.length ?? 0;
  }

  beginSteps(): void {
    this.#state = 'stepping';
  }

  owe(undo: Undo): void {
    (this.#undos ??= []).push(undo);
  }

  /** Says whether the effect came in time. After a failure it is dropped, as the others were. */
  hold(effect: Effect): boolean {
    if (this.#state === 'over') return false;
    if (this.#state === 'succeeded' && this.outer) return this.outer.hold(effect);
    if (this.#state !== 'failed') (this.#effects ??= []).push(effect);
    return true;
  }

  /** Drops the effects that were held after the first `kept`. */
  dropEffects(kept = 0): void {
    this.#effects?.splice(kept);
  }

  /** A call started with `parent` must end before its parent commits or undoes, even if nobody awaits it. */
  adopt<T>(child: Eventually<T>): Eventually<T> {
    if (!(child instanceof Promise)) return child;
    const children = (this.#children ??= new Set()).add(child);
    const forget = (): boolean => children.delete(child);
    child.then(forget, forget);
    return child;
  }

  childrenEnded(): Promise<void> | undefined {
    return this.#children?.size ? Promise.allSettled(this.#children).then(() => this.childrenEnded()) : undefined;
  }

  openTransaction(handle: unknown, owner: string): void {
    this.#transaction = { handle, owner, open: true };
  }

  abandonTransaction(reason: Thrown): void {
    if (this.#transaction?.open) this.#transaction.abandoned ??= reason;
  }

  closeTransaction(): void {
    if (this.#transaction) this.#transaction.open = false;
  }

  /** Gives the effects that are due now, which may add to the list. Call `close` after them. */
  succeed(): readonly Effect[] {
    this.#state = this.outer || this.held > 0 ? 'succeeded' : 'over';
    if (this.outer === undefined) return this.#effects ?? Empty.ARRAY;
    this.#handOver(this.outer);
    return Empty.ARRAY;
  }

  close(): void {
    this.#state = 'over';
  }

  /** Gives the undos that are due now, the last step's first. */
  fail(name: string, wantedTransaction: boolean, cause: () => unknown): readonly Undo[] {
    const mayHaveWritten = this.#state === 'stepping' || wantedTransaction;
    this.#state = 'failed';
    this.#effects = undefined;
    const joined = this.outer && this.outer.#transaction;
    if (!joined?.open) return this.#undos?.toReversed() ?? Empty.ARRAY;
    // Its writes cannot be taken out of the outer transaction, and undo comes after the rollback.
    if (mayHaveWritten) joined.spoiled ??= { name, cause: cause() };
    this.#handOver(this.outer as Ledger);
    return Empty.ARRAY;
  }

  #handOver(outer: Ledger): void {
    for (const undo of this.#undos ?? Empty.ARRAY) outer.owe(undo);
    for (const effect of this.#effects ?? Empty.ARRAY) outer.hold(effect);
  }
}
