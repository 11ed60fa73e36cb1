import { warn } from '../internal';

const PATIENCE = 5_000;

/**
 * Watches a database that has one connection. Work that waits for it from outside the open transaction is in order,
 * unless that transaction waits for the work. Only time can tell the two apart, so this warns and refuses nothing.
 */
export class OnlyConnection {
  private held = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly name: string) {}

  async hold(work: () => Promise<void>): Promise<void> {
    this.held = true;
    try {
      await work();
    } finally {
      clearTimeout(this.timer);
      this.held = false;
      this.timer = undefined;
    }
  }

  /** Says that work outside the transaction is about to need the connection. */
  ask(): void {
    if (!this.held) return;
    const message = `Work has waited ${PATIENCE / 1000} seconds for the only connection of ${this.name}, which a transaction holds. If a step of that transaction awaits the work, neither can end. Start the call with execute(UseCase, input, context, { parent: call }), or hold it back with call.afterCommit.`;
    this.timer ??= setTimeout(() => warn(this, { code: 'connectionHeld', message }), PATIENCE);
  }
}
