import { AsyncLocalStorage } from 'node:async_hooks';
import type { Ambient, Driver } from './driver';
import { scopes } from './scope';

/** The libraries' current transactions that Casework opened. All others are foreign. */
const ours = new WeakSet<object>();

/** Set only for a call that began under a foreign transaction: whether it has since opened its own. */
const visits = new AsyncLocalStorage<{ readonly foreign: object; openedOwn: boolean }>();

/** Called inside a transaction that has just begun. */
export function markAsOurs(ambient: Ambient | undefined): void {
  const active = ambient?.active();
  if (!active) return;
  ours.add(active);
  const visit = visits.getStore();
  if (visit) visit.openedOwn = true;
}

export function seesForeign(ambient: Ambient | undefined): boolean {
  const active = ambient?.active();
  return active !== undefined && !ours.has(active);
}

/**
 * Runs `work` outside every transaction of Casework's, on any database. A foreign one is left only by a call that has
 * committed or rolled back on its own, since its undos and effects must last as that does.
 */
export function outside<T>(driver: Driver<unknown>, work: () => T): T {
  const innermost = scopes.getStore();
  if (!innermost && !driver.ambient) return work();

  const ambients = new Set([driver.ambient]);
  for (let scope = innermost; scope; scope = scope.around) ambients.add(scope.transaction.driver.ambient);

  let run = (): T => scopes.run(undefined, work);
  for (const ambient of ambients) {
    const [active, next] = [ambient?.active(), run];
    if (!ambient || !active) continue;
    const visit = visits.getStore();
    if (ours.has(active) || (visit?.foreign === active && visit.openedOwn)) run = () => ambient.leave(next);
    else run = () => visits.run({ foreign: active, openedOwn: false }, next);
  }
  return run();
}
