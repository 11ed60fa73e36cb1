import { exceptionIn, isFinal, Thrown, type Result } from '../../internal';
import { messageOf } from '../error';
import type { Ended } from '../stored/endings';
import type { Pass } from './pass';

const FIRST_DELAY = 100;

export async function trying(work: () => Result | Promise<Result>): Promise<Ended> {
  try {
    return await work();
  } catch (error) {
    return new Thrown(error);
  }
}

export function succeeded(ended: Ended): ended is Result & { status: 'success' } {
  return !(ended instanceof Thrown) && ended.status === 'success';
}

/** Tries an undo or an effect again after an exception. Each attempt that fails is recorded, so a restart counts on. */
export async function persist(
  pass: Pass,
  id: string,
  what: string,
  attempt: (number: number) => Result | Promise<Result>,
): Promise<Ended> {
  const { retry, clock, report } = pass.setup;
  const { attempts, delay = FIRST_DELAY, maxDelay, on } = retry;
  for (let number = 1; ; number++) {
    const key = `${id} ${number}`;
    if (pass.journal.get('stuck', key)) continue;
    const ended = await trying(() => attempt(number));
    const exception = exceptionIn(ended);
    if (exception === undefined) return ended;
    pass.check();
    if (number >= attempts || isFinal(exception.error) || (on && !(await on(exception.error)))) return ended;

    report(exception.error, pass.id);
    const message = pass.execution.secrets.scrub(messageOf(exception.error));
    await pass.write('stuck', key, { reason: `${what} threw, and will be tried again: ${message}` });
    const until = clock.now() + Math.min(delay * 2 ** Math.min(number - 1, 64), maxDelay);
    do await pass.nap(until);
    while (!pass.halt && clock.now() < until);
    pass.check();
  }
}
