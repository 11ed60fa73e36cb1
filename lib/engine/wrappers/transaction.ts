import { abandon } from '../../kind/abandon';
import { isObject } from '../../kind/guards';
import { DefinitionError } from '../../outcome/definition-error';
import { exceptionOf } from '../../outcome/match';
import type { Result } from '../../outcome/outcome';
import { RollbackError } from '../errors';
import type { Ledger, Transaction } from '../ledger';
import type { EngineOptions } from '../options';
import type { Run } from '../run';
import type { Stage, Wrapper } from '../stage';
import { after, afterTrying, orThrow, rejection, Thrown, type Eventually } from '../wait';

type Driver = NonNullable<EngineOptions['transaction']>;

const TWICE = 'called work twice, but steps run once. Turn off its retries, and retry the whole call instead';
const EARLY =
  'returned before the steps had ended. Return or await what work returns; a synchronous driver needs executeSync';

/** Puts the steps inside the engine's transaction, unless they are inside one already. */
export const transaction: Wrapper = (steps, { kind, definition }, settings) => {
  if (kind !== 'steps' || !definition.transaction) return steps;
  return (run) => (run.ledger.transaction?.open ? steps(run) : drive(settings.transaction as Driver, steps, run));
};

/** How the steps ended, and what the driver is thrown to make it roll back. */
interface Attempt {
  readonly ending: Result | Thrown;
  readonly rollback: Thrown | undefined;
}

/** Trusts the driver with nothing but commit and rollback. */
function drive(driver: Driver, steps: Stage, run: Run): Eventually<Result> {
  const { ledger, execution } = run;
  const { name, transaction: options } = run.definition;
  const misuse = (what: string, cause?: unknown): DefinitionError =>
    new DefinitionError(`${name}: the engine's "transaction" function ${what}.`, { cause });
  if (execution.mode === 'sync' && Object(driver)[Symbol.toStringTag] === 'AsyncFunction')
    throw misuse('would have returned a promise, which executeSync cannot wait for. Use execute()');

  let calls = 0;
  let returned = false;
  let attempt: Eventually<Attempt> | undefined;

  const work = (handle: unknown): Eventually<void> => {
    if (returned || ++calls > 1)
      return rejection(execution.mode, misuse('may call work only once, and before it returns'));
    ledger.openTransaction(handle, name);
    const start = (): Eventually<Attempt> =>
      afterTrying(steps, (ending) => after(ledger.childrenEnded(), () => close(ledger, ending)), run);
    // Starting a tick later shows a driver that does not wait for its work, before anything is written.
    attempt = execution.mode === 'sync' ? start() : Promise.resolve().then(start);
    const done = after(attempt, ({ rollback }) => orThrow(rollback));
    abandon(done);
    return done;
  };

  const begin = (): unknown => (isObject(options) ? driver(work as never, options) : driver(work as never));
  return afterTrying(
    () => run.awaited(begin(), `the transaction of ${name}`),
    (answer) => {
      returned = true;
      const failed = answer instanceof Thrown ? answer : undefined;
      if (attempt === undefined)
        throw failed ? failed.error : misuse('never called work. Write (work) => db.transaction(work)');
      if (ledger.transaction?.open) ledger.abandonTransaction(failed ?? new Thrown(misuse(calls > 1 ? TWICE : EARLY)));

      // The steps must end before they can be undone.
      return after(attempt, ({ ending, rollback }) => {
        const exception = exceptionIn(ending);
        if (calls > 1) throw misuse(TWICE, exception?.error);
        const broken = ledger.transaction?.abandoned ?? failed;
        if (broken === undefined || (rollback && stemsFrom(broken.error, rollback.error))) return orThrow(ending);
        if (exception === undefined || exception.error === broken.error) throw broken.error;
        throw new RollbackError([exception.error, broken.error], `${name} threw, and so did its transaction.`);
      });
    },
  );
}

function close(ledger: Ledger, ending: Result | Thrown): Attempt {
  const { owner, spoiled } = ledger.transaction as Transaction;
  ledger.closeTransaction();
  if (ending instanceof Thrown) return { ending, rollback: ending };
  if (ending.status !== 'success') {
    const message = `${owner} ended as '${ending.type}', so its transaction is rolled back.`;
    return { ending, rollback: new Thrown(new Error(message)) };
  }
  if (spoiled === undefined) return { ending, rollback: undefined };
  const message = `${owner} cannot commit, because ${spoiled.name} failed inside its transaction. Return that outcome from the step, or make the call without "parent".`;
  return close(ledger, new Thrown(new Error(message, { cause: spoiled.cause })));
}

function exceptionIn(ending: Result | Thrown): Thrown | undefined {
  return ending instanceof Thrown ? ending : ending.type === 'exception' ? new Thrown(exceptionOf(ending)) : undefined;
}

/** Whether the driver only handed on what it was thrown, as it is or wrapped. */
function stemsFrom(error: unknown, original: unknown): boolean {
  if (Object.is(error, original)) return true;
  if (!isObject(error)) return false;
  const { message } = Object(original);
  return (
    error.cause === original ||
    (typeof message === 'string' && message.length > 20 && String(error.message).includes(message))
  );
}
