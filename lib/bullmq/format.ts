import type { Status } from '../index';
import type { Packed, Version } from '../travel/packed';

// What stands in Redis. Jobs outlive a deployment, so any change to it needs a new version, and the old one must still open.

/** Each job and result is written in the oldest version that holds it, so that old and new workers can share a queue. */
const NEWEST: Version = 2;

/** A job's `data`. The job's `name` is the use case's. */
export interface StoredJob {
  readonly casework: Version;
  readonly input: Packed;
  readonly context: Packed;
  /** The caller's trace, as W3C Trace Context headers. */
  readonly trace?: Readonly<Record<string, string>>;
  /** How often earlier attempts have undone each step. A worker adds it; one that has no `call.key` passes it over. */
  readonly undone?: Readonly<Record<string, number>>;
}

/** A job's `returnvalue`. */
export interface StoredResult extends StoredEnding {
  readonly casework: Version;
  /** The name of the job's use case. */
  readonly name: string;
  /** What was thrown after the work was committed. */
  readonly afterCommitErrors?: readonly StoredError[];
}

/** It has `value`, `outcomes` or `unstorable`. */
export interface StoredEnding {
  readonly status: Status;
  readonly type: string;
  /** The name of the use case that ended the call. */
  readonly useCase: string;
  readonly member: string;
  readonly value?: Packed;
  /** What a `validationFailed` was about. */
  readonly subject?: Packed;
  /** The value of `all`. */
  readonly outcomes?: readonly StoredEnding[];
  /** Only among `outcomes`: a job that ends in an exception has failed, and has no result. */
  readonly exception?: StoredError;
  /** Why the value is missing. */
  readonly unstorable?: string;
}

export interface StoredError {
  readonly name: string;
  readonly message: string;
}

/** Why this is not a job, or a result, that can be read; `undefined` if it is one. */
export function formatFault(stored: unknown): string | undefined {
  const version: unknown = Object(stored).casework;
  if (version === 1 || version === NEWEST) return undefined;
  return typeof version === 'number'
    ? `has format version ${version}, and this Casework reads versions 1 and ${NEWEST}. Upgrade Casework here.`
    : 'has no format version, so Casework did not write it. Use UseCaseQueue and UseCaseWorker at both ends of the queue.';
}
