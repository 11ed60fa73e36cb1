import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { isMap, isSet } from '../kind/guards';

export type Test = (value: unknown) => boolean;
type Shortcut = (args: readonly unknown[], original: Test) => Test | undefined;

/** The items that a rule with `each` applies to; `undefined` when the value is no collection. */
export function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (typeof value !== 'object') return undefined;
  if (Array.isArray(value)) return value;
  return isSet(value) || isMap(value) ? [...value.values()] : undefined;
}

/** A built-in rule as a plain test. Some of them throw on odd input, which then counts as failing. */
export function builtInTest(
  name: string,
  constraint: ValidatorConstraintInterface,
  constraints: unknown[],
  each: boolean,
): Test {
  const args = { constraints } as ValidationArguments;
  const original = neverThrowing((value) => Boolean(constraint.validate(value, args)));
  const test = shortcuts[name]?.(constraints, original) ?? original;
  return each ? neverThrowing((value) => itemsOf(value)?.every((item) => test(item)) ?? test(value)) : test;
}

function neverThrowing(test: Test): Test {
  return (value) => {
    try {
      return test(value);
    } catch {
      return false;
    }
  };
}

const JOINS_CHARACTERS = /[\uD800-\uDBFF]|\uFE0E|\uFE0F/;
const EVERYDAY_EMAIL = /^[a-z\d]+(?:[._+-][a-z\d]+)*@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]{2,}$/i;

function lengthBetween(min: unknown = 0, max: unknown = Infinity, original: Test): Test | undefined {
  if (typeof min !== 'number' || typeof max !== 'number' || !Number.isInteger(min)) return undefined;
  // A character takes at most three code units, so a text this long is long enough whatever it holds.
  const surelyEnough = 3 * min - 2;
  return (value) => {
    if (typeof value !== 'string') return false;
    if (value.length <= max && value.length >= surelyEnough) return true;
    return JOINS_CHARACTERS.test(value) ? original(value) : value.length >= min && value.length <= max;
  };
}

function matching([pattern, flags]: readonly unknown[]): Test {
  const expression =
    typeof pattern === 'string' ? new RegExp(pattern, flags as string | undefined) : new RegExp(pattern as RegExp);
  return (value) => {
    expression.lastIndex = 0; // With the flag g or y, it would go on from where the last call ended.
    try {
      return typeof value === 'string' && expression.test(value);
    } catch {
      return false;
    }
  };
}

/** `@ArrayUnique` calls `indexOf` for each item. On this list that is a look-up, not a scan. */
class IndexedList extends Array<unknown> {
  #positions: Map<unknown, number> | undefined;

  override indexOf(item: unknown): number {
    this.#positions ??= this.reduceRight<Map<unknown, number>>(
      (positions, each, index) => positions.set(each, index),
      new Map(),
    );
    return Number.isNaN(item) ? -1 : (this.#positions.get(item) ?? -1);
  }
}

/** Quicker ways to the answers of the commonest rules. A property test holds each to its original. */
const shortcuts: Partial<Record<string, Shortcut>> = {
  isString: (_, original) => (value) => typeof value === 'string' || original(value),
  isInt: () => Number.isInteger,
  isBoolean: (_, original) => (value) => typeof value === 'boolean' || original(value),
  isNotEmpty: () => (value) => value !== '' && value !== null && value !== undefined,
  isPositive: () => (value) => typeof value === 'number' && value > 0,
  min: ([min]) => (typeof min === 'number' ? (value) => typeof value === 'number' && value >= min : undefined),
  max: ([max]) => (typeof max === 'number' ? (value) => typeof value === 'number' && value <= max : undefined),
  isLength: ([min, max], original) => lengthBetween(min, max, original),
  minLength: ([min], original) => lengthBetween(min, undefined, original),
  maxLength: ([max], original) => lengthBetween(0, max, original),
  matches: matching,
  isEnum: ([anEnum], original) => {
    const values = new Set<unknown>(Object.values(Object(anEnum)));
    return (value) => values.has(value) || original(value);
  },
  isEmail: ([options], original) =>
    options === undefined
      ? (value) => (typeof value === 'string' && value.length <= 64 && EVERYDAY_EMAIL.test(value)) || original(value)
      : undefined,
  arrayUnique: (_, original) =>
    neverThrowing((value) => original(Array.isArray(value) && value.length > 64 ? IndexedList.from(value) : value)),
};
