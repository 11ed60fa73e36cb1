// A failure is recorded before its first undo. Otherwise a later pass might succeed with steps that have been taken back.
import { once } from 'node:events';
import { fatalIn, Thrown, type Run } from '../../internal';
import { atMost } from '../hosts/clock';
import type { Ended } from '../stored/endings';
import type { StoredEnding } from '../stored/format';
import type { Frame } from './frame';
import type { Pass } from './pass';
import { DurableUndo, leftovers } from './undos';

/** How long a member that a sibling once aborted waits for that to happen again. */
const SIBLING = 2000;

/** A failure whose value cannot be stored becomes the error that says so. */
export async function storeFailure(pass: Pass, run: Run, name: string, given: Ended): Promise<[Ended, StoredEnding]> {
  let ended = given;
  const stored = await pass.endings.store(ended, name).catch((error) => {
    return pass.endings.store((ended = new Thrown(error)), name);
  });
  if (!(ended instanceof Thrown)) return [ended, stored];
  const isAbort = run.signal?.aborted && fatalIn(ended.error, run.signal)?.error === run.signal.reason;
  return [ended, { ...stored, member: run.member, aborted: isAbort || undefined }];
}

/** Gives a recorded failure, when it is its turn. */
export async function replayFailure(pass: Pass, run: Run, stored: StoredEnding, position: number): Promise<Ended> {
  const ended = await pass.own(() => pass.endings.open(stored));
  await pass.turns.take(position);
  if (!('thrown' in stored)) return ended;
  run.at(stored.member ?? run.member, run.received);
  const { signal } = run;
  if (!stored.aborted || signal === undefined) return ended;
  await pass.abortIfCancelled();
  if (!signal.aborted && stored.thrown.name === 'AbortError') await atMost(SIBLING, once(signal, 'abort'));
  return signal.aborted ? new Thrown(signal.reason) : ended;
}

/** For the body of a flow or a unit. It also enters in the ledger what earlier passes have left to undo. */
export async function recordFailed(frame: Frame, run: Run, given: Ended): Promise<Ended> {
  const { pass, key, unit } = frame;
  await run.ledger.childrenEnded();
  pass.check();
  for (const undo of leftovers(frame)) run.ledger.owe(undo);
  const owed = run.ledger.owed.undos.filter((undo) => undo instanceof DurableUndo);
  // The next attempt of a unit may succeed, and its undos are recorded one by one.
  if (owed.length === 0 ? unit || !run.outer : unit?.definition.retry) return given;

  const [ending, stored] = await storeFailure(pass, run, run.definition.name, given);
  const undos = await Promise.all((unit ? owed : []).map((undo) => undo.refresh().catch(() => undo.stored)));
  await pass.write('failed', key, { ending: stored, order: owed.map(({ stored }) => stored.id), undos });
  return ending;
}

/** Takes the place of a body that has failed before. */
export function replayFailed({ pass, key }: Frame, run: Run): Promise<Ended> | undefined {
  const failed = pass.journal.get('failed', key);
  if (failed === undefined) return undefined;
  for (const id of failed.order) {
    const undo = pass.recorded.get(id);
    if (undo) run.ledger.owe(new DurableUndo(pass, undo));
  }
  return replayFailure(pass, run, failed.ending, pass.journal.positionOf('failed', key));
}

/** The last moment at which a run can be cancelled. */
export async function lastChance(pass: Pass, ended: Ended): Promise<Ended> {
  if (pass.hasSucceeded) return ended;
  await pass.received();
  await pass.abortIfCancelled();
  if (pass.isCancelled) return new Thrown(pass.signal.reason);
  pass.hasSucceeded = true;
  return ended;
}
