/** Why a durable run could not be started or reached, or has no outcome to give. */
export type DurableErrorCode =
  'refused' | 'unstorable' | 'cancelled' | 'interrupted' | 'timeout' | 'missing' | 'unreadable' | 'closed';

/** What a durable run's methods reject with, beside what the run itself threw. */
export class DurableError extends Error {
  override readonly name = 'DurableError';

  constructor(
    /** Tells a run that has ended from one that goes on. */
    readonly code: DurableErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  const { message, code } = Object(error);
  return String(typeof message === 'string' ? message || (code ?? 'no message') : error);
}
