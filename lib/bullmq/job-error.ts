/** Why a job could not be enqueued, or has no outcome to give. */
export type JobErrorCode = 'refused' | 'unreachable' | 'closed' | 'timeout' | 'failed' | 'missing' | 'unreadable';

/** What `enqueue` and `outcome()` reject with. For a job that failed, the message is its exception's. */
export class JobError extends Error {
  override readonly name = 'JobError';

  constructor(
    /** Tells a job that has failed from one that may still run. */
    readonly code: JobErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
