import { setImmediate } from 'node:timers/promises';
import { atMost } from '../hosts/clock';

/** How long a unit that is being repeated may take before an old failure, or a cancel, aborts it. */
const GRACE = 5000;

/**
 * Puts the branches of a resumed run back in the order that they had. First the units that may have been at work are
 * repeated, as only a step that completes can be undone. Then come the recorded failures, oldest first, and then new work.
 */
export class Turns {
  private readonly repeats = new Set<Promise<unknown>>();
  private readonly line: { readonly position: number; readonly go: () => void }[] = [];
  private isServing = false;

  /** Gives the function to call when the unit has ended. */
  repeating(): () => void {
    let end!: () => void;
    const repeat = new Promise<void>((resolve) => (end = resolve));
    this.repeats.add(repeat);
    return () => (this.repeats.delete(repeat), end());
  }

  async repeated(): Promise<void> {
    if (this.repeats.size > 0) await atMost(GRACE, Promise.all(this.repeats));
  }

  /** `position` is that of a failure's record, or `Infinity` for new work. */
  take(position: number): Promise<void> {
    return new Promise((go) => {
      this.line.push({ position, go });
      if (!this.isServing) void this.serve();
    });
  }

  private async serve(): Promise<void> {
    this.isServing = true;
    while (this.line.length > 0) {
      await setImmediate();
      if (this.line.some(({ position }) => position < Infinity)) await this.repeated();
      this.line.sort((a, b) => (a.position === b.position ? 0 : a.position - b.position));
      for (const { go } of this.line.splice(0, this.line[0]?.position === Infinity ? Infinity : 1)) go();
    }
    this.isServing = false;
  }
}
