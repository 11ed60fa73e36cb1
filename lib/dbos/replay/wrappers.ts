import { onlyIf, retry, transaction, WRAPPERS, type Wrapper } from '../../internal';
import { bodies, recordedOnlyIf, recordedRetry } from './bodies';
import { aroundTransaction, insideTransaction } from './commit';
import { keepUndoStage, recordOwed } from './undos';
import { units } from './units';

const IN_PLACE_OF = new Map<Wrapper, Wrapper[]>([
  [onlyIf, [recordedOnlyIf]],
  [transaction, [unlessSync(insideTransaction), transaction, unlessSync(aroundTransaction)]],
  [retry, [recordedRetry]],
]);

/** The engine's own wrappers, among those that record and replay. The innermost comes first. */
export const DURABLE_WRAPPERS: readonly Wrapper[] = [
  unlessSync(recordOwed),
  ...WRAPPERS.flatMap((wrapper) => IN_PLACE_OF.get(wrapper) ?? wrapper),
  keepUndoStage,
  unlessSync(bodies),
  unlessSync(units),
];

/** A step may call `executeSync`, which cannot wait for a record. Its undos are recorded when that step ends. */
function unlessSync(wrapper: Wrapper): Wrapper {
  return (stage, part, settings) => {
    const wrapped = wrapper(stage, part, settings);
    return wrapped === stage ? stage : (run, fed) => (run.execution.mode === 'async' ? wrapped : stage)(run, fed);
  };
}
