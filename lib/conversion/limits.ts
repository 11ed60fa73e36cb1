import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';

/** How much input the engine takes on. Past a limit, the error has the code `limit`. */
export interface Limits {
  /** How deep objects may nest. The default is 64. */
  readonly depth: number;
  /** How many values the input may hold. The default is 1,000,000. */
  readonly values: number;
  /** How many errors are listed. The default is 100. */
  readonly errors: number;
}

export const DEFAULT_LIMITS: Limits = { depth: 64, values: 1_000_000, errors: 100 };

/** Any deeper, and input could overflow the stack before it met the limit. */
const MAX_DEPTH = 500;

export function limitsFrom(given: Partial<Limits> = {}): Limits {
  refuseUnknownOptions('Engine limits', given, Object.keys(DEFAULT_LIMITS));
  const { depth = DEFAULT_LIMITS.depth, values = DEFAULT_LIMITS.values, errors = DEFAULT_LIMITS.errors } = given;

  for (const [name, limit] of Object.entries({ depth, values, errors })) {
    if (limit < 1 || !(Number.isInteger(limit) || limit === Infinity)) {
      throw new DefinitionError(`Engine limits: ${name} must be a whole number of 1 or more.`);
    }
  }
  return { depth: Math.min(depth, MAX_DEPTH), values, errors };
}
