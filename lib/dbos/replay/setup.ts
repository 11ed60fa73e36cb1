import type { Retry, RuntimeImpl } from '../../internal';
import type { Catalog } from '../catalog';
import type { Commits } from '../hosts/commits';
import type { Clock } from '../hosts/host';
import type { Codec } from '../stored/codec';
import type { Fields } from '../stored/fields';
import type { Outlines } from '../stored/outlines';

/** What all the runs of one `launch` share. */
export interface Setup {
  /** The engine, with the wrappers that record and replay. */
  readonly runtime: RuntimeImpl;
  readonly catalog: Catalog;
  readonly codec: Codec;
  readonly outlines: Outlines;
  readonly fields: Fields;
  readonly clock: Clock;
  /** Without it, a unit with a transaction is recorded as any other. */
  readonly commits: Commits | undefined;
  /** For undos and effects. */
  readonly retry: Retry;
  report(error: unknown, runId?: string): void;
}
