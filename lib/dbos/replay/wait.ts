import type { Result, Run } from '../../internal';
import type { Message } from '../stored/format';
import type { Wait } from '../waits';
import type { Frame, Unit } from './frame';

/** The body of `pauseFor` and `waitFor`. They are units, so how they end is recorded once. */
export async function wait(frame: Frame, run: Run, { event, milliseconds }: Wait): Promise<Result> {
  const { pass, key } = frame;
  const { clock, codec } = pass.setup;
  const unit = frame.unit as Unit;
  run.at('wait', undefined);
  let waiting = pass.journal.get('waiting', key);
  if (waiting === undefined) {
    const until = milliseconds === Infinity ? null : clock.now() + milliseconds;
    await pass.write('waiting', key, (waiting = { member: run.definition.name, event, until }));
  }

  const until = waiting.until ?? Infinity;
  // An event that came too late stays so, even if no process was there to see the time run out.
  const isMine = (message: Message): boolean =>
    event !== undefined && message.event === event && message.at <= until && !pass.taken.has(message.id);
  for (let hasLooked = event === undefined; ;) {
    await pass.abortIfCancelled();
    pass.check();
    run.signal?.throwIfAborted();
    const { id, values } = pass.journal.messages.find(isMine) ?? {};
    if (id && values) {
      pass.taken.add((unit.message = id));
      const value = await pass.own(() => codec.unpack(values).event as object);
      run.execution.secrets.learn(run.definition.secrets, value);
      unit.data?.add({ ...value });
      return run.record('success', 'ok', value);
    }

    if (clock.now() < until) await pass.nap(until, run.signal);
    else if (!hasLooked) hasLooked = await pass.receive().then(() => true);
    else
      return event ? run.record('failure', 'timedOut', { event }) : run.record('success', 'ok', undefined, 'nothing');
  }
}
