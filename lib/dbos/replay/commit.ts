// A unit's record is made when its steps have succeeded. For one with a transaction, it is written inside that.
import { DefinitionError } from '../../index';
import { exceptionIn, orThrow, type Run, type Scope, type Wrapper } from '../../internal';
import { sqlStateOf } from '../../transactions/errors';
import { isFollowed } from '../catalog';
import { succeeded, trying } from './attempts';
import { frameOf } from './frame';
import { nameOf } from './journal';
import { recordOf } from './records';

/** A step has caught a failed statement, or has ended the transaction by hand. The adapter will say so. */
const SPOILED_BY_A_STEP = /^25P0[12]$/;

/** The transaction that a unit's use case has got, and whether that is fit to be committed. */
const opened = new WeakMap<Run, { readonly scope: Scope; isReady: boolean }>();

/** Stands just inside the transaction. */
export const insideTransaction: Wrapper = (steps, { kind, definition }) => {
  if (kind !== 'steps' || isFollowed(definition)) return steps;
  const { readOnly, accessMode } = Object(definition.transaction);
  const writes = readOnly !== true && accessMode !== 'read only';

  return async (run) => {
    const frame = frameOf(run);
    if (frame && !definition.isFlow) frame.pass.setup.fields.watch(run);
    const unit = frame?.unitOf(run);
    if (frame === undefined || unit === undefined) return steps(run);
    const { pass, key } = frame;
    const { commits, codec } = pass.setup;
    const scope = commits && run.ledger.transaction?.scope;
    const transaction = scope && { scope, isReady: false };
    if (transaction) opened.set(run, transaction);

    const ended = await trying(() => steps(run));
    await run.ledger.childrenEnded();
    if (!succeeded(ended)) {
      // If the connection is gone, it is not for the steps to say how the run ends.
      await scope?.query('select 1').catch((error) => isOutage(error) && pass.interrupt(error));
      return orThrow(ended);
    }

    const record = await recordOf(frame, run, ended);
    unit.prepared = { result: ended, record, effects: run.ledger.held, isStored: Boolean(scope && writes) };
    if (commits === undefined || transaction === undefined) return ended;
    if (pass.signal.aborted) pass.check();
    try {
      const entry = { name: nameOf('ended', key), text: codec.seal(record) };
      if (writes) await commits.write(transaction.scope, pass.run.root, pass.number, entry);
      transaction.isReady = true;
    } catch (error) {
      if (!SPOILED_BY_A_STEP.test(sqlStateOf(error) ?? '')) throw pass.interrupt(error);
    }
    return ended;
  };
};

/** When "begin" or "commit" meets an outage, the pass ends. The next one reads what has become of the unit. */
export const aroundTransaction: Wrapper = (stage, { kind, definition }) => {
  if (kind !== 'steps' || !definition.transaction) return stage;
  return async (run) => {
    const frame = frameOf(run);
    if (!frame?.unitOf(run) || !frame.pass.setup.commits) return stage(run);
    const ended = await trying(() => stage(run));
    const exception = exceptionIn(ended);
    if (exception === undefined) return orThrow(ended);
    const { error } = exception;
    const { scope, isReady } = opened.get(run) ?? {};
    const isUndecided = scope
      ? isReady && (scope.commitUnknown || isOutage(error))
      : !(error instanceof DefinitionError);
    if (isUndecided) throw frame.pass.interrupt(error);
    return orThrow(ended);
  };
};

/** The server is gone or is going. A driver that only finds its socket closed has no SQL state to give. */
function isOutage(error: unknown, depth = 0): boolean {
  const state = sqlStateOf(error);
  if (state !== undefined) return /^(08|57P)/.test(state);
  const { code, message, cause } = Object(error);
  const words =
    /\bE(CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH)|connection.*(terminated|error|closed|ended|lost)|closed the connection/i;
  return words.test(`${code} ${message}`) || (cause !== undefined && depth < 5 && isOutage(cause, depth + 1));
}
