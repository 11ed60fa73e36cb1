/** The SQLSTATE of a server's error. Each library wraps the error in its own way. */
export function sqlStateOf(error: unknown, depth = 0): string | undefined {
  if (typeof error !== 'object' || error === null || depth > 5) return undefined;
  const { code, originalCode = code, ...rest } = error as Record<string, unknown>;
  // Node's EPIPE and Prisma's P2028 have five letters too.
  if (typeof originalCode === 'string' && /^(\d[\dA-Z]|P0|XX)[\dA-Z]{3}$/.test(originalCode)) return originalCode;
  return sqlStateOf((error as Error).cause ?? rest.parent ?? rest.meta ?? rest.driverAdapterError, depth + 1);
}

/** The transaction was over before it could be committed. */
class NotCommitted extends Error {}

export function statementFailed(cause?: unknown): Error {
  return new NotCommitted(
    "The transaction cannot commit: one of its statements failed, and the error was caught. Let the error through, or give that work a use case with transaction: 'savepoint'.",
    cause === undefined ? {} : { cause },
  );
}

export function endedByHand(cause?: unknown): Error {
  return new Error(
    'The transaction was ended by a "commit" or "rollback" that Casework did not send. Remove it: a success commits, and a failure rolls back.',
    cause === undefined ? {} : { cause },
  );
}

/** Puts into plain words why one of our own statements was refused. */
export function explained(error: unknown): unknown {
  const state = sqlStateOf(error);
  return state === '25P02' ? statementFailed(error) : state === '25P01' ? endedByHand(error) : error;
}

/**
 * Whether a commit that failed with this error surely wrote nothing. That needs an answer from the server, and not one of
 * those that may follow a commit: a broken connection (08), a shutdown (57), a fault of the system (53, 58, XX), or 40003.
 */
export function isRefusal(error: unknown): boolean {
  const state = sqlStateOf(error);
  return error instanceof NotCommitted || (state !== undefined && !/^(08|5[378]|XX|40003)/.test(state));
}
