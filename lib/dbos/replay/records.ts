// A unit's record: what it leaves to the flow around it.
import type { Result, Run } from '../../internal';
import type { StoredUnit } from '../stored/format';
import { openEffect, storeEffect } from './effects';
import type { Frame, Unit } from './frame';
import { DurableUndo, holdUndos, leftovers } from './undos';

/** Of a unit that has succeeded, whose ledger is that of `run`. Rejects if anything in it cannot be stored. */
export async function recordOf(frame: Frame, run: Run, result: Result): Promise<StoredUnit> {
  const { pass } = frame;
  const { definition, data, layers, message } = frame.unit as Unit;
  const { name } = definition;
  const { secrets } = run.execution;
  const ending = await pass.endings.store(result, name);
  // The steps that an interrupted attempt has completed, and this one has not come to, are still owed.
  for (const undo of leftovers(frame)) run.ledger.owe(undo);
  await holdUndos(frame, run);

  const { undos, effects } = run.ledger.owed;
  const added = data?.layers.slice(layers) ?? [];
  return {
    after: pass.journal.length,
    ending,
    added:
      added.length > 0 ? await pass.setup.codec.pack({ data: Object.assign({}, ...added) }, name, secrets) : undefined,
    context: await pass.context.changes(name, secrets),
    undos: undos.length > 0 ? await Promise.all(undos.map((undo) => (undo as DurableUndo).refresh())) : undefined,
    effects:
      effects.length > 0 ? await Promise.all(effects.map((effect) => storeEffect(pass, run, effect))) : undefined,
    message,
  };
}

/** Enters in the ledger of `run` what the unit owes. */
export function oweFrom({ pass, key }: Frame, { ledger }: Run, record: StoredUnit): void {
  const { undos = [], effects = [], errors = [] } = record;
  for (const undo of undos) ledger.owe(new DurableUndo(pass, undo));
  effects.forEach((effect, index) => ledger.hold(openEffect(pass, `afterCommit ${index + 1} of ${key}`, effect)));
  for (const error of errors.toReversed()) ledger.defer(() => Promise.reject(pass.endings.openError(error)));
}
