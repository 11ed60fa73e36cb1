import { onlyIf, orThrow, retry, type Definition, type Run, type Stage, type Wrapper } from '../../internal';
import { isFollowed } from '../catalog';
import { restoreAdmission, storeAdmission } from '../stored/admission';
import { waitOf } from '../waits';
import { succeeded, trying } from './attempts';
import { lastChance, recordFailed, replayFailed } from './failures';
import { enter, Frame, frameOf } from './frame';
import { wait } from './wait';

/** The steps of each flow, for a body whose input has been converted before. */
const stepsOf = new WeakMap<object, WeakMap<Definition, Stage>>();

/** Goes round the body of each flow and unit, which is all of it but its undos and effects. */
export const bodies: Wrapper = (stage, { kind, definition }, settings) => {
  if (kind === 'steps' && isFollowed(definition)) {
    stepsOf.set(settings, (stepsOf.get(settings) ?? new WeakMap()).set(definition, stage));
    return definition.input.form === 'untouched' ? stage : recordingAdmission(stage);
  }
  if (kind !== 'body') return stage;
  return isFollowed(definition) ? flow(stage, stepsOf.get(settings)?.get(definition) as Stage) : unit(stage);
};

function flow(body: Stage, steps: Stage): Stage {
  return async (run) => {
    const outer = frameOf(run);
    if (outer === undefined || outer.kind === 'unit') return body(run);
    const { pass } = outer;
    const key = outer.nextKey(outer.kind === 'flow' ? (run.place?.name as string) : run.definition.name);
    const frame = enter(run.ledger, new Frame(pass, 'flow', key));
    const failed = replayFailed(frame, run);
    if (failed) return orThrow(await failed);

    // The input of the run itself was converted by `start`.
    const ofRun = outer.key === '' ? pass.journal.get('admitted', '') : undefined;
    const { admitted } = ofRun ?? pass.journal.get('admitted', key) ?? {};
    if (admitted) await pass.own(() => restoreAdmission(pass.setup.codec, run, admitted));
    let ended = await trying(() => (admitted ? steps(run) : body(run)));
    if (succeeded(ended) && outer.kind === 'call') ended = await lastChance(pass, ended);
    return succeeded(ended) ? ended : orThrow(await recordFailed(frame, run, ended));
  };
}

function recordingAdmission(steps: Stage): Stage {
  return async (run) => {
    const frame = frameOf(run);
    if (frame?.kind === 'flow') {
      const admitted = await storeAdmission(frame.pass.setup.codec, run);
      await frame.pass.write('admitted', frame.key, { admitted });
    }
    return steps(run);
  };
}

function unit(body: Stage): Stage {
  return async (run) => {
    const frame = frameOf(run);
    const unit = frame?.unitOf(run);
    if (frame === undefined || unit === undefined) return body(run);
    const waiting = waitOf(run.definition);
    if (waiting) return wait(frame, run, waiting);
    const failed = replayFailed(frame, run);
    if (failed) return orThrow(await failed);

    frame.pass.atWork++;
    const ended = await trying(() => body(run));
    frame.pass.atWork--;
    unit.success = succeeded(ended) ? ended : undefined;
    return unit.success ?? orThrow(await recordFailed(frame, run, ended));
  };
}

/** The engine's `onlyIf`, with a predicate that is asked once. */
export const recordedOnlyIf: Wrapper = (stage, part, settings) => {
  const { predicate } = part.definition;
  if (part.kind !== 'steps' || predicate === undefined) return stage;
  return (run) => {
    const asked = (...args: Parameters<typeof predicate>): unknown => once(run, 'onlyIf', () => predicate(...args));
    return onlyIf(stage, { ...part, definition: { ...part.definition, predicate: asked } }, settings)(run);
  };
};

/** The engine's `retry`. An error that has been stored has lost its class, so a flow's `on` is asked once. */
export const recordedRetry: Wrapper = (stage, part, settings) => {
  const { kind, definition } = part;
  const policy = definition.retry;
  if (kind !== 'useCase' || !isFollowed(definition) || !policy?.on) return retry(stage, part, settings);
  return (run) => {
    const name = `retry of ${run.place?.name ?? definition.name}`;
    const on = (error: unknown): unknown => once(run, name, async () => Boolean(await policy.on?.(error)));
    return retry(stage, { ...part, definition: { ...definition, retry: { ...policy, on } } }, settings)(run);
  };
};

function once(run: Run, name: string, ask: () => unknown): unknown {
  const frame = frameOf(run);
  if (frame === undefined || frame.kind === 'unit') return ask();
  const { pass } = frame;
  const key = frame.nextKey(`(${name})`);
  const recorded = pass.journal.get('answer', key);
  if (recorded) return recorded.answer;
  return pass.mayBegin(run.signal).then(async () => {
    const answer = await ask();
    if (typeof answer === 'boolean') await pass.write('answer', key, { answer });
    return answer;
  });
}
