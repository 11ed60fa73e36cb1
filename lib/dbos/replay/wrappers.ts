import { onlyIf, retry, transaction, WRAPPERS, type Wrapper } from '../../internal';
import { bodies, recordedOnlyIf, recordedRetry } from './bodies';
import { afterCommit, beforeCommit } from './commit';
import { keepUndoStage, recordOwed } from './undos';
import { units } from './units';

const IN_PLACE_OF = new Map<Wrapper, Wrapper[]>([
  [onlyIf, [recordedOnlyIf]],
  [transaction, [beforeCommit, transaction, afterCommit]],
  [retry, [recordedRetry]],
]);

/** The engine's own wrappers, among those that record and replay. The innermost comes first. */
export const DURABLE_WRAPPERS: readonly Wrapper[] = [
  recordOwed,
  ...WRAPPERS.flatMap((wrapper) => IN_PLACE_OF.get(wrapper) ?? wrapper),
  keepUndoStage,
  bodies,
  units,
];
