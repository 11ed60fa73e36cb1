import { KindError } from '../kind/define';
import { classOf, isError, lineageOf } from '../kind/guards';

const MISFITS = new Set(['TypeError', 'SyntaxError', 'RangeError', 'URIError']);

/**
 * Whether an error is what JavaScript throws at a value that code did not expect, as `(5).trim()` does.
 * It goes by name, since Node's own errors come from another realm under jest.
 */
export function isMisfit(error: unknown): error is Error {
  return (
    isError(error) &&
    !(error instanceof KindError) &&
    lineageOf(classOf(error) ?? Error).some(({ name }) => MISFITS.has(name))
  );
}
