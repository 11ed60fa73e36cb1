import { Empty } from '../kind/empty';
import type { Result } from '../outcome/outcome';
import type { Scope } from './adapter';
import type { Eventually, Thrown } from './wait';

/** `succeeded` lasts while somebody can still take an effect: the outer ledger, or the effects at work. */
type State = 'admitting' | 'stepping' | 'succeeded' | 'failed' | 'over';

/** A held-back effect, or a deferred function. */
export type Task = () => unknown;

/** How to take back one completed step. */
export interface Undo {
  perform(): Eventually<Result>;
}

/** A transaction, or a savepoint in one. */
export interface Transaction {
  readonly handle: unknown;
  /** Only an adapter gives one. */
  readonly scope: Scope | undefined;
  /** The engine's function that opened it. */
  readonly driver: unknown;
  /** The use case that began it. */
  readonly owner: string;
  /** That use case's option `transaction`. */
  readonly options?: unknown;
  /** What a savepoint is in. */
  readonly outer: Transaction | undefined;
  readonly open: boolean;
  /** A use case that failed inside it, whose writes must not be committed. */
  readonly spoiled?: { readonly name: string; readonly cause: unknown };
  /** Why the driver gave it up while the steps were still at work. No further member may start. */
  readonly abandoned?: Thrown;
}

type Open = { -readonly [K in keyof Transaction]: Transaction[K] };

/**
 * What one use case, or one attempt at a step, has done and still owes: undos, held-back effects, deferred functions,
 * the calls that it started and its transaction. Nothing else writes them. At its end they fall due, or pass outwards.
 */
export class Ledger {
  private current: State = 'admitting';
  private own: Open | undefined;
  private readonly inherited: Open | undefined;
  private undos: Undo[] | undefined;
  private effects: Task[] | undefined;
  /** `null` once they have all run, or passed outwards. */
  private deferred: Task[] | null | undefined;
  private children: Set<Promise<unknown>> | undefined;

  constructor(readonly outer: Ledger | undefined) {
    this.inherited = outer?.transaction;
  }

  get state(): State {
    return this.current;
  }

  /** The innermost transaction or savepoint that is open. */
  get transaction(): Transaction | undefined {
    let transaction: Transaction | undefined = this.own ?? this.inherited;
    while (transaction && !transaction.open) transaction = transaction.outer;
    return transaction;
  }

  get held(): number {
    return this.effects?.length ?? 0;
  }

  /** What would fall due, for a durable run to store. */
  get owed(): { undos: readonly Undo[]; effects: readonly Task[]; deferred: readonly Task[] } {
    const none = Empty.ARRAY;
    return { undos: this.undos ?? none, effects: this.effects ?? none, deferred: this.deferred ?? none };
  }

  /** Puts others in the place of the undos so far. */
  replaceUndos(undos: readonly Undo[]): void {
    this.undos = [...undos];
  }

  beginSteps(): void {
    this.current = 'stepping';
  }

  /** `_hasFailed` says that it comes from a use case inside that has failed. */
  owe(undo: Undo, _hasFailed?: boolean): void {
    (this.undos ??= []).push(undo);
  }

  /** Says whether the effect came in time. After a failure it is dropped, as the others were. */
  hold(effect: Task): boolean {
    if (this.current === 'over') return false;
    if (this.current === 'succeeded' && this.outer) return this.outer.hold(effect);
    if (this.current !== 'failed') (this.effects ??= []).push(effect);
    return true;
  }

  /** Drops the effects that were held after the first `kept`. */
  dropEffects(kept = 0): void {
    this.effects?.splice(kept);
  }

  /** Says whether it came in time. */
  defer(task: Task): boolean {
    if (this.deferred === null) return this.outer?.defer(task) ?? false;
    (this.deferred ??= []).push(task);
    return true;
  }

  /** A call started with `parent` must end before its parent commits or undoes, even if nobody awaits it. */
  adopt<T>(child: Eventually<T>): Eventually<T> {
    if (!(child instanceof Promise)) return child;
    const children = (this.children ??= new Set()).add(child);
    const forget = (): boolean => children.delete(child);
    child.then(forget, forget);
    return child;
  }

  childrenEnded(): Promise<void> | undefined {
    return this.children?.size ? Promise.allSettled(this.children).then(() => this.childrenEnded()) : undefined;
  }

  openTransaction({ handle, scope, driver, owner, options, outer }: Omit<Transaction, 'open'>): Transaction {
    return (this.own = { handle, scope, driver, owner, options, outer, open: true });
  }

  abandonTransaction(reason: Thrown): void {
    if (this.own?.open) this.own.abandoned ??= reason;
  }

  /** A rollback takes a while, and no call may join in that time. */
  closeTransaction(rollsBack: boolean): void {
    if (this.own) this.own.open = false;
    if (rollsBack) this.current = 'failed';
  }

  /** Gives the effects that are due now, which may add to the list. Call `close` after them. */
  succeed(): readonly Task[] {
    this.current = 'succeeded';
    if (this.outer === undefined) return this.effects ?? (this.deferred ? (this.effects = []) : Empty.ARRAY);
    this.handOver(this.outer);
    return Empty.ARRAY;
  }

  /** For a part of a use case that has succeeded: the use case owes it all, the deferred functions too. */
  merge(): void {
    this.succeed();
    this.passDeferred();
  }

  /** Gives the undos that are due now, the last step's first. */
  fail(name: string, wantedTransaction: boolean, cause: () => unknown): readonly Undo[] {
    const mayHaveWritten = this.current === 'stepping' || wantedTransaction;
    this.current = 'failed';
    this.effects = undefined;
    const joined = this.own ? undefined : (this.transaction as Open | undefined);
    if (joined === undefined) return this.undos?.toReversed() ?? Empty.ARRAY;
    // Its writes cannot be taken out of the outer transaction, and undo comes after the rollback.
    if (mayHaveWritten) joined.spoiled ??= { name, cause: cause() };
    this.handOver(this.outer as Ledger);
    return Empty.ARRAY;
  }

  /** Gives the deferred functions that are due now, last first. Inside an outer transaction they wait for its end. */
  takeDeferred(): readonly Task[] {
    if (this.deferred && this.outer?.transaction) this.passDeferred();
    const due = this.deferred?.reverse() ?? Empty.ARRAY;
    this.deferred = due.length > 0 ? undefined : null;
    return due;
  }

  close(): void {
    if (this.current === 'succeeded' && this.outer === undefined) this.current = 'over';
  }

  private handOver(outer: Ledger): void {
    for (const undo of this.undos ?? Empty.ARRAY) outer.owe(undo, this.current === 'failed');
    for (const effect of this.effects ?? Empty.ARRAY) outer.hold(effect);
  }

  private passDeferred(): void {
    for (const task of this.deferred ?? Empty.ARRAY) this.outer?.defer(task);
    this.deferred = null;
  }
}
