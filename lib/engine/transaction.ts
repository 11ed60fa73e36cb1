import { abandon } from '../kind/abandon';
import { isObject } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { exceptionOf } from '../outcome/match';
import type { Result } from '../outcome/outcome';
import { RollbackError } from './errors';
import type { EngineOptions } from './options';
import type { Run, Transaction } from './run';
import { after, rejection, release, settled, Thrown, whatever, type Eventually, type Work } from './work';

/** Runs the steps inside the engine's transaction, and trusts the driver with nothing but commit and rollback. */
export function* inTransaction(run: Run, steps: () => Eventually<Result>): Work<Result> {
  const { session } = run;
  const { name, transaction: options } = run.definition;
  const begin = session.settings.transaction as NonNullable<EngineOptions['transaction']>;
  const misuse = (what: string, cause?: unknown): DefinitionError =>
    new DefinitionError(`${name}: the engine's "transaction" function ${what}.`, { cause });
  if (session.mode === 'sync' && Object(begin)[Symbol.toStringTag] === 'AsyncFunction')
    throw misuse('would have returned a promise, which executeSync cannot wait for. Use execute()');

  let calls = 0;
  let returned = false;
  let attempt: Eventually<Attempt> | undefined;

  const work = (handle: unknown): Eventually<void> => {
    if (returned || ++calls > 1)
      return rejection(session.mode, misuse('may call work only once, and before it returns'));
    const transaction: Transaction = (run.transaction = { handle, owner: name, open: true });
    const start = (): Eventually<Attempt> => whatever(steps, (ending) => close(transaction, ending));
    // Starting a tick later shows a driver that does not wait for its work, before anything is written.
    attempt = session.mode === 'sync' ? start() : Promise.resolve().then(start);
    const done = after(attempt, ({ rollback }) => release(rollback));
    abandon(done);
    return done;
  };

  let driverError: Thrown | undefined;
  try {
    yield* settled(
      run.awaited(
        isObject(options) ? begin(work as never, options) : begin(work as never),
        `the transaction of ${name}`,
      ),
    );
  } catch (error) {
    driverError = new Thrown(error);
  }
  returned = true;
  if (attempt === undefined)
    throw driverError ? driverError.error : misuse('never called work. Write (work) => db.transaction(work)');

  const transaction = run.transaction as Transaction;
  if (transaction.open) {
    const reason =
      calls > 1
        ? misuse(TWICE)
        : misuse(
            'returned before the steps had ended. Return or await what work returns; a synchronous driver needs executeSync',
          );
    transaction.abandoned = driverError ?? new Thrown(reason);
  }
  const { ending, rollback } = yield* settled(attempt); // The steps must end before they can be undone.
  const exception =
    ending instanceof Thrown ? ending : ending.type === 'exception' ? new Thrown(exceptionOf(ending)) : undefined;
  if (calls > 1) throw misuse(TWICE, exception?.error);

  const broken = transaction.abandoned ?? driverError;
  if (broken === undefined || (rollback && stemsFrom(broken.error, rollback.error))) return release(ending);
  if (exception === undefined || exception.error === broken.error) throw broken.error;
  throw new RollbackError([exception.error, broken.error], `${name} threw, and so did its transaction.`);
}

const TWICE = 'called work twice, but steps run once. Turn off its retries, and retry the whole call instead';

/** How the steps ended, and what the driver is thrown to make it roll back. */
interface Attempt {
  readonly ending: Result | Thrown;
  readonly rollback: Thrown | undefined;
}

function close(transaction: Transaction, ending: Result | Thrown): Attempt {
  const { owner, spoiled } = transaction;
  transaction.open = false;
  if (ending instanceof Thrown) return { ending, rollback: ending };
  if (ending.status !== 'success')
    return {
      ending,
      rollback: new Thrown(new Error(`${owner} ended as '${ending.type}', so its transaction is rolled back.`)),
    };
  if (spoiled === undefined) return { ending, rollback: undefined };
  const message = `${owner} cannot commit, because ${spoiled.name} failed inside its transaction. Return that outcome from the step, or make the call without "parent".`;
  return close(transaction, new Thrown(new Error(message, { cause: spoiled.cause })));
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
