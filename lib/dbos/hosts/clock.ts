import type { Clock } from './host';

/** A timer that is set for longer fires at once. */
const LONGEST = 2 ** 31 - 1;

export const realClock: Clock = {
  now: () => Date.now(),
  at(time, ring) {
    const check = (): void => (Date.now() >= time ? ring() : void (timer = set()));
    const set = (): NodeJS.Timeout => setTimeout(check, Math.max(0, Math.min(time - Date.now(), LONGEST)));
    let timer = time === Infinity ? undefined : set();
    return () => clearTimeout(timer);
  },
};

/** Waits for the work, but no longer than that. It leaves no timer behind, and never rejects. */
export function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const callOff = realClock.at(Date.now() + milliseconds, resolve);
    const end = (): void => resolve(callOff());
    work.then(end, end);
  });
}
