import { isObject, isThenable } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { exceptionOf } from '../outcome/match';
import type { Result } from '../outcome/outcome';
import { abandon } from '../validation/apply';
import type { EngineOptions } from './options';
import type { Run, Transaction } from './run';
import { drive, Thrown, type Work } from './work';

/** Runs the steps inside the engine's transaction, and trusts the driver with nothing but commit and rollback. */
export function* inTransaction(run: Run, steps: Work<Result>): Work<Result> {
  const { definition, session } = run;
  const { name, transaction: options } = definition;
  const misuse = (what: string, cause?: unknown): DefinitionError =>
    new DefinitionError(`${name}: the engine's "transaction" function ${what}.`, { cause });

  let calls = 0;
  let closed = false;
  let running: Promise<void> | void = undefined;
  /** How the steps ended, and what the driver was thrown to make it roll back. */
  let ended: { ending: Result | Thrown; rollback: Thrown | undefined } | undefined;

  function* attempt(handle: unknown): Work<void> {
    const transaction: Transaction = (run.transaction = { handle, owner: name, open: true });
    let ending: Result | Thrown;
    try {
      ending = yield* steps;
      if (ending.status === 'success' && transaction.spoiled) {
        const { name: inner, cause } = transaction.spoiled;
        throw new Error(
          `${name} cannot commit, because ${inner} failed inside its transaction. Return that outcome from the step, or make the call without "parent".`,
          { cause },
        );
      }
    } catch (error) {
      ending = new Thrown(error);
    }
    transaction.open = false;
    const rollback =
      ending instanceof Thrown
        ? ending
        : ending.status === 'success'
          ? undefined
          : new Thrown(new Error(`${name} ended as '${ending.type}', so its transaction is rolled back.`));
    ended = { ending, rollback };
    if (rollback) throw rollback.error;
  }

  const work = (handle: unknown): Promise<void> => {
    const refused = closed || ++calls > 1;
    const start = (): Promise<void> | void => {
      if (refused) throw misuse('may call work only once, and before it returns');
      return drive(attempt(handle));
    };
    const started = session.mode === 'sync' ? start() : (async () => start())();
    abandon(started);
    if (!refused) running = started;
    return started as Promise<void>;
  };

  let driverError: Thrown | undefined;
  try {
    const begin = session.settings.transaction as NonNullable<EngineOptions['transaction']>;
    const returned = isObject(options) ? begin(work, options) : begin(work);
    if (isThenable(returned)) yield session.wait(returned, `the transaction of ${name}`);
  } catch (error) {
    driverError = new Thrown(error);
  }
  closed = true;
  const leftEarly = calls > 0 && ended === undefined;
  if (leftEarly) yield Promise.allSettled([running]); // The steps must end before they can be undone.

  if (ended === undefined)
    throw driverError ? driverError.error : misuse('never called work. Write (work) => db.transaction(work)');
  const { ending, rollback } = ended;
  const exception =
    ending instanceof Thrown ? ending : ending.type === 'exception' ? new Thrown(exceptionOf(ending)) : undefined;
  if (calls > 1)
    throw misuse(
      'called work twice, but steps run once. Turn off its retries, and retry the whole call instead',
      exception?.error,
    );
  if (leftEarly && !driverError)
    throw misuse('returned before the steps had ended. Return or await what work returns', exception?.error);

  if (driverError && !(rollback && stemsFrom(driverError.error, rollback.error))) {
    throw exception
      ? new AggregateError([exception.error, driverError.error], `${name} threw, and so did its transaction.`)
      : driverError.error;
  }
  if (ending instanceof Thrown) throw ending.error;
  return ending;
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
