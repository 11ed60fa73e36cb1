// Running work inside a user's transaction function, which is trusted with nothing but commit and rollback.
import { abandon } from '../kind/abandon';
import { isObject } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import type { Result } from '../outcome/outcome';
import { adapterOf, scopeFrom, type Scope } from './adapter';
import { exceptionIn, fatalIn, markFinal, RollbackError } from './errors';
import type { Transaction } from './ledger';
import type { Run } from './run';
import { LazyController, withSignal } from './signals';
import { after, afterTrying, orThrow, rejection, Thrown, type Eventually } from './wait';

export type Driver = (work: (handle: unknown, scope?: unknown) => Eventually<void>) => unknown;

interface Opening {
  readonly driver: Driver;
  /** The engine's `transaction` function. */
  readonly source: unknown;
  /** There is one for a savepoint. */
  readonly outer: Transaction | undefined;
}

/** How the steps ended, and what the driver is thrown to make it roll back. */
interface Attempt {
  readonly ending: Result | Thrown;
  readonly rollback: Thrown | undefined;
}

const TWICE = 'called work twice, but steps run once. Turn off its retries, and give the use case "retry" instead';
const EARLY =
  'returned before the steps had ended. Return or await what work returns; a synchronous driver needs executeSync';

export function drive(
  run: Run,
  { driver, source, outer }: Opening,
  steps: () => Eventually<Result>,
): Eventually<Result> {
  const { ledger, execution } = run;
  const { name } = run.definition;
  const isSync = execution.mode === 'sync';
  const misuse = (what: string, cause?: unknown): DefinitionError =>
    new DefinitionError(`${name}: the engine's "transaction" function ${what}.`, { cause });
  if (isSync && Object(source)[Symbol.toStringTag] === 'AsyncFunction')
    throw misuse('would have returned a promise, which executeSync cannot wait for. Use execute()');

  // Aborted when the transaction ends before its steps do. A savepoint ends with its transaction.
  // Under a plain function, programs rely on being handed the caller's very signal.
  const lost = isSync || outer || (run.signal && !adapterOf(source)) ? undefined : new LazyController();
  let calls = 0;
  let returned = false;
  let opened: { transaction: Transaction; attempt: Eventually<Attempt> } | undefined;

  const work: Parameters<Driver>[0] = (handle, second) => {
    if (returned || ++calls > 1)
      return rejection(execution.mode, misuse('may call work only once, and before it returns'));
    const scope = scopeFrom(source, second);
    if (lost) scope?.onLost((error) => lost.abort(error));
    const transaction = ledger.openTransaction({
      handle,
      scope,
      driver: source,
      owner: outer?.owner ?? name,
      options: outer?.options ?? run.definition.transaction,
      outer,
    });
    const whole = (): Eventually<Result> =>
      afterTrying(steps, (ended) => after(ledger.childrenEnded(), () => orThrow(ended)));
    const start = (): Eventually<Attempt> =>
      afterTrying(lost ? () => withSignal(run, lost, whole) : whole, (ended) => {
        const ending = (ended instanceof Thrown && fatalIn(ended.error, lost?.signal)) || ended;
        const attempt = attemptOf(name, transaction, ending);
        ledger.closeTransaction(attempt.rollback !== undefined);
        return attempt;
      });
    // Starting a tick later shows a driver that does not wait for its work, before anything is written.
    opened = { transaction, attempt: isSync ? start() : Promise.resolve().then(start) };
    const done = after(opened.attempt, ({ rollback }) => orThrow(rollback));
    abandon(done);
    return done;
  };

  return afterTrying(
    () => run.awaited(driver(work), `the transaction of ${name}`),
    (answer) => {
      returned = true;
      const failed = answer instanceof Thrown ? answer : undefined;
      if (opened === undefined)
        throw failed ? failed.error : misuse('never called work. Write (work) => db.transaction(work)');
      const { transaction, attempt } = opened;
      if (transaction.open) {
        const reason = failed ?? new Thrown(misuse(calls > 1 ? TWICE : EARLY));
        ledger.abandonTransaction(reason);
        lost?.abort(reason.error);
      }

      // The steps must end before they can be undone.
      return after(attempt, ({ ending, rollback }) => {
        const exception = exceptionIn(ending);
        if (calls > 1) throw misuse(TWICE, exception?.error);
        const broken = transaction.abandoned ?? failed;
        if (broken === undefined || (rollback && stemsFrom(broken.error, rollback.error))) return orThrow(ending);
        if (!rollback && !outer && !transaction.abandoned && mayHaveCommitted(transaction.scope, broken.error))
          markFinal(broken.error);
        if (exception === undefined || exception.error === broken.error) throw broken.error;
        throw new RollbackError([exception.error, broken.error], `${name} threw, and so did its transaction.`);
      });
    },
  );
}

function attemptOf(name: string, { spoiled }: Transaction, ending: Result | Thrown): Attempt {
  if (ending instanceof Thrown) return { ending, rollback: ending };
  if (ending.status !== 'success') {
    const message = `${name} ended as '${ending.type}', so its transaction is rolled back.`;
    return { ending, rollback: new Thrown(new Error(message)) };
  }
  if (spoiled === undefined) return { ending, rollback: undefined };
  const message = `${name} cannot commit, because ${spoiled.name} failed inside its transaction. Return that outcome from the step, give it transaction: 'savepoint', or make the call without "parent".`;
  const refusal = new Thrown(new Error(message, { cause: spoiled.cause }));
  return { ending: refusal, rollback: refusal };
}

/** An adapter knows. Of a plain function, only an SQL state that says "refused" or "rolled back" tells that it has not. */
function mayHaveCommitted(scope: Scope | undefined, error: unknown): boolean {
  if (scope) return scope.commitUnknown;
  const states = [error, Object(error).cause].flatMap((each) => [Object(each).code, Object(each).sqlState]);
  return !states.some((state) => /^(23...|40(?!003)...)$/.test(String(state)));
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
