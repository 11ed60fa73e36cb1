// A unit's record is made when its steps have succeeded. For one with a transaction, it is written inside that.
import { DefinitionError } from '../../index';
import { exceptionIn, orThrow, type Run, type Scope, type Wrapper } from '../../internal';
import { sqlStateOf } from '../../transactions/errors';
import { isFollowed } from '../catalog';
import { succeeded, trying } from './attempts';
import { frameOf } from './frame';
import { nameOf } from './journal';
import { recordOf } from './records';

/** A statement has failed, and the transaction takes no more. Its connection is still there. */
const ABORTED = '25P02';

/** The transaction that each unit's use case has got. */
const scopes = new WeakMap<Run, Scope>();

/** Stands just inside the transaction. */
export const beforeCommit: Wrapper = (steps, { kind, definition }) => {
  if (kind !== 'steps' || isFollowed(definition)) return steps;
  const { readOnly, accessMode } = Object(definition.transaction);
  const writes = definition.transaction && readOnly !== true && accessMode !== 'read only';

  return async (run) => {
    const frame = frameOf(run);
    if (frame && !definition.isFlow) frame.pass.setup.fields.watch(run);
    const unit = frame?.unitOf(run);
    if (frame === undefined || unit === undefined) return steps(run);
    const { pass, key } = frame;
    const { commits, codec } = pass.setup;
    const scope = commits && run.ledger.transaction?.scope;
    if (scope) scopes.set(run, scope);

    const ended = await trying(() => steps(run));
    await run.ledger.childrenEnded();
    if (!succeeded(ended)) {
      // If the connection is gone, it is not for the steps to say how the run ends.
      await scope?.query('select 1').catch((error) => sqlStateOf(error) === ABORTED || pass.interrupt(error));
      return orThrow(ended);
    }

    const record = await recordOf(frame, run, ended);
    unit.prepared = { result: ended, record, effects: run.ledger.held, isStored: Boolean(scope && writes) };
    if (scope && writes) {
      if (pass.signal.aborted) pass.check();
      const entry = { name: nameOf('ended', key), text: codec.seal(record) };
      await commits.write(scope, pass.run.root, pass.number, entry).catch((error) => {
        // The commit is about to fail too, and will say why.
        if (sqlStateOf(error) !== ABORTED) throw pass.interrupt(error);
      });
    }
    return ended;
  };
};

/** Stands just outside it. When "begin" or "commit" meets an outage, the next pass reads what has become of the unit. */
export const afterCommit: Wrapper = (transaction, { kind, definition }) => {
  if (kind !== 'steps' || !definition.transaction) return transaction;
  return async (run) => {
    const frame = frameOf(run);
    if (!frame?.unitOf(run) || !frame.pass.setup.commits) return transaction(run);
    scopes.delete(run);
    const ended = await trying(() => transaction(run));
    const exception = exceptionIn(ended);
    const scope = scopes.get(run);
    const isOutage = scope ? scope.commitUnknown : !(exception?.error instanceof DefinitionError);
    if (exception && isOutage) throw frame.pass.interrupt(exception.error);
    return orThrow(ended);
  };
};
