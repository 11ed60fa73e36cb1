// The undos of a savepoint run in the transaction around it. So must a call that one of them starts: standing alone, it
// would wait for ever for that transaction's locks, or for its connection.
import type { Execution, Parent } from './execution';
import { Ledger, type Task, type Transaction, type Undo } from './ledger';
import type { Run } from './run';
import type { Eventually } from './wait';

/** Hands all to the ledger that opened the transaction, but for the undos of a success: an undo is never taken back. */
class UndoingLedger extends Ledger {
  constructor(private readonly owner: Ledger) {
    super(owner);
  }

  override owe(undo: Undo, hasFailed?: boolean): void {
    if (hasFailed) this.owner.owe(undo);
  }

  override hold(effect: Task): boolean {
    return this.owner.hold(effect);
  }

  override defer(task: Task): boolean {
    return this.owner.defer(task);
  }

  override adopt<T>(child: Eventually<T>): Eventually<T> {
    return this.owner.adopt(child);
  }
}

/** The parent of the calls that a run's undos start. */
class Undoing implements Parent {
  readonly signal = undefined;

  constructor(
    readonly execution: Execution,
    readonly context: unknown,
    readonly ledger: Ledger,
  ) {}

  get joinable(): Parent | undefined {
    return this.ledger.transaction && this;
  }
}

const undoings = new WeakMap<Run, Undoing>();

/** Gives nothing when no transaction is open, and such a call stands alone. */
export function undoingOf(run: Run): Parent | undefined {
  const { execution, context, ledger } = run;
  const { transaction } = ledger;
  if (transaction === undefined) return undefined;
  let owner = ledger;
  while (owner.outer?.transaction === transaction) owner = owner.outer;
  if (!undoings.has(run)) undoings.set(run, new Undoing(execution, context, new UndoingLedger(owner)));
  return undoings.get(run);
}

/** Where a savepoint waits for its turn. One that is being undone still has its turn, so its undos queue apart. */
export function queueOf(ledger: Ledger | undefined, transaction: Transaction): object {
  if (ledger?.transaction !== transaction) return transaction;
  return ledger instanceof UndoingLedger ? ledger : queueOf(ledger.outer, transaction);
}
