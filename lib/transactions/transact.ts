import type { EventEmitter } from 'node:events';
import type { Connection, Driver, Options } from './driver';
import { isRefusal } from './errors';
import { hasMethods } from './options';
import { markAsOurs } from './outside';
import { Scope, scopeOf, scopes, Transaction, type Work } from './scope';

/** Runs `work` in a new transaction, and resolves only if that has really been committed. */
export async function transact<Handle, T>(driver: Driver<Handle>, work: Work<Handle, T>, options: Options): Promise<T> {
  const around = scopes.getStore();
  let scope: Scope<Handle> | undefined;
  let unwatch: (() => void) | undefined;
  let ending: { readonly value: T } | { readonly error: unknown } | undefined;
  let working: Promise<void> | undefined;
  let over = false;

  // For a handle that was kept: its connection may be serving another call by now.
  const check = (): void => {
    const caller = scopeOf(driver);
    if (over) scope?.check();
    else if (caller?.transaction === scope?.transaction) caller?.check();
  };

  const inside = async (connection: Connection<Handle>): Promise<void> => {
    const transaction = new Transaction(driver, connection);
    scope = new Scope(transaction, around);
    unwatch = watch(scope);
    markAsOurs(driver.ambient);
    try {
      const value = await scope.run(work);
      // After a failed statement PostgreSQL answers "commit" by rolling back, with no error. This it refuses,
      // as it does when the transaction is gone.
      if (!driver.checksCommit) await transaction.send('savepoint casework');
      ending = { value };
    } catch (error) {
      ending = { error };
      throw error;
    }
  };

  try {
    await driver.transact((connection) => (working = inside(connection)), options, check);
    return (ending as { value: T }).value;
  } catch (error) {
    if (!ending) {
      // The library gave up by itself. The steps are told, and waited for.
      scope?.transaction.lose(error);
      await working;
    }
    // No commit was sent, so nothing is written even if the rollback failed too.
    if (ending && 'error' in ending) throw ending.error;
    if (scope) scope.transaction.commitUnknown = !isRefusal(error);
    throw error;
  } finally {
    over = true;
    scope?.end();
    unwatch?.();
  }
}

/** Notices a transaction that ends while its steps are at work. Gives the function that stops watching. */
function watch(scope: Scope<unknown>): () => void {
  const { transaction } = scope;
  const { timeout } = transaction.connection;
  const client = hasMethods(transaction.connection.client, 'on', 'off')
    ? (transaction.connection.client as EventEmitter)
    : undefined;
  // Without a listener, a connection that the server ends would end the process too.
  const lose = (error: unknown): void => (scope.isOpen ? transaction.lose(error) : undefined);
  client?.on('error', lose);
  // Only a statement makes the library say that the time is up.
  const ask = (): unknown => scope.isOpen && transaction.connection.query('select 1').catch(lose);
  const timer = timeout !== undefined && timeout < 2 ** 31 - 1 ? setTimeout(ask, timeout + 1) : undefined;
  return () => {
    client?.off('error', lose);
    clearTimeout(timer);
  };
}
