import { shapeOf, type Shape } from '../attributes/shape';
import { isLiteral, itemAt, readKey } from './source';
import type { ValueType } from '../attributes/value-type';

/**
 * At least how many values reading this input would count, up to just past `max`. It converts nothing,
 * so input that is far too large is refused in a fraction of the time that reading it would take.
 */
export function countAhead(shape: Shape, input: unknown, max: number, maxDepth: number): number {
  let values = 0;

  function object({ fields }: Shape, source: unknown, depth: number): void {
    if (!isLiteral(source) || depth > maxDepth) return;
    for (const { key, type, computed, transforms } of fields) {
      const given = computed ? undefined : readKey(source, key);
      if (given === undefined) continue;
      values++;
      if (type.form !== 'scalar' && transforms.length === 0) within(type, given, depth);
    }
  }

  function within(type: ValueType, value: unknown, depth: number): void {
    if (values > max) return;
    if (type.form === 'nested' && !type.choice) object(shapeOf(type.type), value, depth + 1);
    if (type.form !== 'list' || !Array.isArray(value)) return;
    values += value.length;
    if (type.item.form === 'scalar') return;
    for (let index = 0; index < value.length && values <= max; index++) within(type.item, itemAt(value, index), depth);
  }

  try {
    object(shape, input, 1);
  } catch {
    // A proxy has thrown, which reading will report.
  }
  return values;
}
