import {
  conclude,
  definitionsWithin,
  fail,
  orThrow,
  Thrown,
  type Definition,
  type Result,
  type Run,
  type Stage,
  type Wrapper,
} from '../../internal';
import { isFollowed } from '../catalog';
import type { Ended } from '../stored/endings';
import type { StoredUnit } from '../stored/format';
import { succeeded, trying } from './attempts';
import { lastChance, replayFailure, storeFailure } from './failures';
import { depthOf, enter, Frame, frameOf, type Unit } from './frame';
import { nameOf } from './journal';
import { namesOf } from './pass';
import { oweFrom, recordOf } from './records';
import { leftovers, undoAll } from './undos';

/** Goes round all of a unit, its middleware too: gives what is recorded of it, or else runs it and records that. */
export const units: Wrapper = (stage, { kind, definition, member }) => {
  if (kind === 'step' && isFollowed(definition) && member.inner && !isFollowed(member.inner)) {
    const inner = member.inner;
    return async (run, fed) => {
      const flow = frameOf(run);
      if (flow?.kind !== 'flow') return stage(run, fed);
      const frame = unitFrame(flow, flow.nextKey(member.id), inner, run, kind);
      return orThrow(await take(frame, run, (holder) => stage(holder, fed)));
    };
  }
  return kind === 'useCase' && !isFollowed(definition) ? useCase(stage, definition) : stage;
};

/** A lone use case is a unit. So is one with a transaction of its own, inside a unit that has none. */
function useCase(stage: Stage, definition: Definition): Stage {
  return async (run) => {
    const outer = frameOf(run);
    const isInner = outer?.kind === 'unit' && definition.transaction && !run.ledger.transaction && !outer.unitOf(run);
    if (outer === undefined || (outer.kind !== 'call' && !isInner)) return stage(run);

    const key = isInner ? innerKey(outer, run) : outer.nextKey(definition.name);
    const frame = unitFrame(outer, key, definition, run, 'useCase');
    let ended = await take(frame, run, (holder) => stage(run.again(holder)), Boolean(isInner));
    if (!isInner && succeeded(ended)) ended = await lastChance(outer.pass, ended);
    return succeeded(ended) ? conclude(ended, run) : fail(run, ended);
  };
}

/** One that an earlier attempt of the outer unit has committed and then undone must run again. */
function innerKey(outer: Frame, run: Run): string {
  const { journal } = outer.pass;
  const name = namesOf(run.place).slice(outer.unit?.depth).join(' ');
  for (;;) {
    const key = outer.nextKey(name);
    if (!journal.get('ended', key)?.undos?.some(({ id }) => journal.get('undone', id))) return key;
  }
}

function unitFrame({ pass }: Frame, key: string, definition: Definition, run: Run, kind: 'step' | 'useCase'): Frame {
  const data = run.dataOf(kind);
  const depth = depthOf(run.place) + (kind === 'step' ? 1 : 0);
  return new Frame(pass, 'unit', key, { definition, depth, data, layers: data?.layers.length ?? 0 });
}

type Work = (holder: Run) => Result | Promise<Result>;

async function take(frame: Frame, run: Run, work: Work, isInner = false): Promise<Ended> {
  const { pass, key } = frame;
  const { definition } = frame.unit as Unit;
  const recorded = pass.journal.get('ended', key);
  if (recorded) return replay(frame, run, recorded);

  // It may have been at work at the crash. What it did can only be undone if it is repeated, even in a cancelled run.
  const isNew = !isInner && !pass.journal.get('failed', key);
  const repeated = isNew && pass.isReplaying && mayUndo(definition) ? pass.turns.repeating() : undefined;
  try {
    if (repeated) void pass.abortIfCancelled();
    else if (isNew) await pass.mayBegin(run.signal);
    pass.check();
    const begun = leftovers(frame, ({ id }) => pass.journal.get('undoing', id));
    if (begun.length > 0) await undoAll(run, begun);
    return await perform(frame, run, work, isInner);
  } catch (error) {
    return new Thrown(error);
  } finally {
    if (!isInner) pass.isReplaying = false;
    repeated?.();
  }
}

async function replay(frame: Frame, run: Run, record: StoredUnit): Promise<Ended> {
  const { pass, key, unit } = frame;
  const { ending, added } = record;
  if ('thrown' in ending || ending.status !== 'success')
    return replayFailure(pass, run, ending, pass.journal.positionOf('ended', key));
  return pass.own(() => {
    if (added) unit?.data?.add(pass.setup.codec.unpack(added).data as object);
    oweFrom(frame, run, record);
    return pass.endings.open(ending);
  });
}

async function perform(frame: Frame, run: Run, work: Work, isInner: boolean): Promise<Ended> {
  const { pass, key } = frame;
  const unit = frame.unit as Unit;
  const holder = run.with(run.newLedger());
  enter(holder.ledger, frame);
  let ended = await trying(() => work(holder));
  const late: unknown[] = [];
  // A middleware has thrown after the commit of the whole call.
  if (ended instanceof Thrown && unit.success && !run.outer && !unit.data) {
    late.push(ended.error);
    ended = unit.success;
  }

  if (succeeded(ended)) {
    const result = ended;
    ended = await trying(() => keep(frame, run, holder, result, late));
    if (succeeded(ended)) return ended;
  }

  pass.check();
  for (const undo of leftovers(frame)) holder.ledger.owe(undo);
  const failure = ended;
  ended = await trying(() => fail(holder, failure));
  pass.check();
  if (isInner) return ended;
  const [ending, stored] = await storeFailure(pass, run, unit.definition.name, ended);
  await pass.write('ended', key, { after: pass.journal.length, ending: stored });
  return ending;
}

/** Records a success, and hands on what it owes as the record has it. */
async function keep(frame: Frame, run: Run, holder: Run, result: Result, late: unknown[]): Promise<Result> {
  const { pass, key } = frame;
  const { ledger } = holder;
  const { prepared } = frame.unit as Unit;
  // All that is left of the unit's deferred functions is what they threw.
  for (const task of ledger.takeDeferred()) await trying(async () => (await task()) as Result).then(keepError(late));

  const stands = prepared?.result === result && prepared.effects === ledger.held;
  let record = stands ? prepared.record : await recordOf(frame, holder, result);
  if (late.length > 0)
    record = { ...record, errors: await Promise.all(late.map((error) => pass.endings.storeError(error))) };
  if (prepared?.isStored && record === prepared.record) pass.journal.note(nameOf('ended', key), record);
  else await pass.write('ended', key, record);
  if (record.context) await pass.context.keep(record.context);

  ledger.replaceUndos([]);
  ledger.dropEffects();
  ledger.merge();
  await pass.own(() => oweFrom(frame, run, record));
  return result;
}

function keepError(errors: unknown[]): (ended: Ended) => void {
  return (ended) => void (ended instanceof Thrown && errors.push(ended.error));
}

function mayUndo(unit: Definition): boolean {
  return definitionsWithin(unit).some(({ steps }) =>
    steps.some(
      ({ undo, collaborator }) => undo !== undefined || (collaborator && 'undo' in collaborator.type.prototype),
    ),
  );
}
