import { DurableError, messageOf } from '../error';
import { NotOwner } from '../hosts/host';

/**
 * Ends a pass as a crash would: nothing is undone, and the next pass goes on from the records.
 * - `again`: something failed that may work in a moment.
 * - `stuck`: this process lacks what the run needs.
 * - `left`: the run is another's, or this process is closing.
 */
export class Halt extends DurableError {
  constructor(
    readonly next: 'again' | 'stuck' | 'left',
    readonly reason: string,
    options?: ErrorOptions,
  ) {
    super('interrupted', `The run is interrupted, and will go on from its records. ${reason}`, options);
  }

  /** For what went wrong in Casework's own work. */
  static from(cause: unknown): Halt {
    if (cause instanceof Halt) return cause;
    const isStuck = cause instanceof DurableError && cause.code === 'unreadable';
    return new Halt(cause instanceof NotOwner ? 'left' : isStuck ? 'stuck' : 'again', messageOf(cause), { cause });
  }
}
