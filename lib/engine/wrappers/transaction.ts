import { lostOnJoining } from '../../definition/warnings/ignored-options';
import type { Result } from '../../outcome/outcome';
import type { Scope } from '../adapter';
import { drive, type Driver } from '../driver';
import type { Ledger, Transaction } from '../ledger';
import type { Settings } from '../options';
import type { Run } from '../run';
import type { Wrapper } from '../stage';
import type { Eventually } from '../wait';

/** Puts the steps inside the engine's transaction, unless they are inside it already. */
export const transaction: Wrapper = (steps, { kind, definition }, settings) => {
  const { name, transaction: options } = definition;
  if (kind !== 'steps' || !options) return steps;
  const begin = settings.transaction as (...args: unknown[]) => unknown;
  const driver: Driver = (work) => (typeof options === 'object' ? begin(work, options) : begin(work));

  return (run) => {
    const open = run.ledger.transaction;
    if (joins(open, settings)) {
      // Only a call can tell what a step starts by hand.
      const message = run.execution.parent && lostOnJoining(definition, open.owner, open.options);
      if (message) run.warn({ code: 'ignoredOption', message });
      return steps(run);
    }
    if (run.ledger.transaction && isInside(run.ledger, begin))
      run.warn({
        code: 'ignoredOption',
        message: `${name} cannot join its database's open transaction, because one on another database lies between. It opens a second one, which commits alone. Start it from a step of the first.`,
      });
    if (settings.adapter?.seesForeign())
      run.warn({
        code: 'foreignTransaction',
        message: `${name} was called inside a transaction that Casework did not open. It opens its own, which that one cannot roll back. Remove the outer transaction, or make its code a use case.`,
      });
    return drive(run, { driver, source: begin, outer: undefined }, () => steps(run));
  };
};

/** Another adapter's transaction is on another database. Of plain functions that cannot be known. */
export function joins(open: Transaction | undefined, { transaction, adapter }: Settings): open is Transaction {
  return open !== undefined && (open.driver === transaction || !adapter || !open.scope);
}

function isInside(ledger: Ledger | undefined, driver: unknown): boolean {
  return ledger !== undefined && (ledger.transaction?.driver === driver || isInside(ledger.outer, driver));
}

export function inSavepoint(run: Run, outer: Transaction, work: () => Eventually<Result>): Eventually<Result> {
  const driver: Driver = (inside) => (outer.scope as Scope).savepoint(inside as never);
  return drive(run, { driver, source: outer.driver, outer }, work);
}
