// What the built-in rules say about the type of a value.
import type { Rule } from './rules';

/** The one type of value that can meet a rule. */
export type Demand = 'text' | 'number' | 'boolean' | 'date' | 'list' | 'object';

const RULES: Record<Exclude<Demand, 'text'> | 'any', string> = {
  number: 'isInt isNumber min max isPositive isNegative isDivisibleBy',
  boolean: 'isBoolean',
  date: 'isDate minDate maxDate',
  list: 'isArray arrayContains arrayNotContains arrayNotEmpty arrayMinSize arrayMaxSize arrayUnique',
  object: 'isObject isNotEmptyObject',
  any: 'isDefined equals notEquals isEmpty isNotEmpty isIn isNotIn isEnum isInstance isKind isLatitude isLongitude isTimeZone nestedValidation',
};
const DEMANDS = new Map(
  Object.entries(RULES).flatMap(([demand, codes]) => codes.split(' ').map((code) => [code, demand] as const)),
);

/** There is none for a custom rule, nor for one that several types can meet. All that are not listed take a text. */
export function demandOf({ code, test }: Rule): Demand | undefined {
  const demand = test && (DEMANDS.get(code) ?? 'text');
  return demand === 'any' ? undefined : (demand as Demand | undefined);
}

/** Whether the rule is about a value being there at all. */
export function asksForPresence({ code, test }: Rule): boolean {
  return test !== undefined && ['isDefined', 'isNotEmpty', 'arrayNotEmpty', 'isNotEmptyObject'].includes(code);
}

/** Whether the rule says what a value is, as `@IsInt` and `@IsEmail` do, and `@Min` does not. */
export function namesType({ code, test }: Rule): boolean {
  return test !== undefined && /^(is(?!Defined|Not|Empty|Length|Positive|Negative|Divisible)|nested)/.test(code);
}

/** Whether the rule is about the way that a date, a number or a boolean is written. */
export function asksForTextForm({ code }: Rule): boolean {
  return /^is((Date|Number|Boolean)?String|Iso8601|RFC3339|MilitaryTime|Decimal|Currency|Port|Octal|Hexadecimal)$/.test(code);
}
