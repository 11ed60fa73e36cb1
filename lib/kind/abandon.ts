import { isPromise } from './guards';

/** Keeps a promise that nobody may await from becoming an unhandled rejection. */
export function abandon(promise: unknown): void {
  // Calling `then` on a lazy thenable, such as a query builder, would start it.
  if (isPromise(promise)) promise.catch(() => undefined);
}
