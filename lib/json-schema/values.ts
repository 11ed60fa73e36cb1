import type { Scalar } from '../scalars/scalars';
import type { List, Nested, Reference, ValueType } from '../attributes/value-type';
import { Kind } from '../kind/kind';
import type { Rule } from '../validation/rules';
import { combine, isJsonScalar, keywordsOf, type Keywords } from './rules';
import type { JsonSchema } from './types';

/** What bears on one value, beside its type. */
export interface Demands {
  readonly rules: readonly Rule[];
  readonly trim: boolean;
  /** Whether a text that is trimmed to nothing is let through. */
  readonly mayBeBlank: boolean;
  readonly describeObject: (type: Nested) => JsonSchema;
}

/** The rules see a trimmed text, so they say nothing about one with spaces around it. */
const PADDED = '^\\s|\\s$';

export function anyOf(choices: readonly (JsonSchema | undefined)[]): JsonSchema {
  const schemas = [...new Map(choices.flatMap((each) => (each ? [[JSON.stringify(each), each]] : []))).values()];
  return schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? { not: {} });
}

export function orNull(schema: JsonSchema): JsonSchema {
  const { type, enum: values, not, $ref, anyOf: choices } = schema;
  if (typeof type === 'string') return { ...schema, type: [type, 'null'], ...(values && { enum: [...values, null] }) };
  if (values) return { ...schema, enum: [...values, null] };
  if (choices) return { ...schema, anyOf: [...choices, { type: 'null' }] };
  return $ref || (not && !not.enum) ? { anyOf: [schema, { type: 'null' }] } : schema;
}

/** The JSON that stands for a value of this type, `null` aside. */
export function describeValue(type: ValueType, demands: Demands): JsonSchema {
  switch (type.form) {
    case 'scalar':
      return anyOf([describeScalar(type, demands)]);
    case 'nested':
      return demands.describeObject(type);
    case 'list':
      return describeList(type, demands);
    case 'reference':
      return describeReference(type, demands);
  }
}

function describeScalar({ name, values = [] }: Scalar, { rules, trim, mayBeBlank }: Demands): JsonSchema | undefined {
  // The engine's other forms of a date, such as 2024-03-10T08:30, have no format, but all have a year.
  if (name === 'date')
    return { type: 'string', anyOf: [{ format: 'date-time' }, { format: 'date' }, { pattern: '\\d{4}' }] };
  if (name === 'bigint') return { anyOf: [{ type: 'string', pattern: '^[+-]?\\d+$' }, { type: 'integer' }] };
  if (name === 'oneOf') return describeChoice(values.filter((value) => meets(value, rules)));

  const keywords = keywordsFor(rules);
  if (name !== 'string' || !trim) return combine([{ type: name }, ...keywords]);
  const unless = mayBeBlank ? `${PADDED}|^$` : PADDED;
  const ofTrimmed = keywords.flatMap((each) => [{ ...each, unless }, ...(each.unless ? [each] : [])]);
  if (!mayBeBlank) return combine([{ type: 'string', pattern: '\\S' }, ...ofTrimmed]);
  return combine([{ type: 'string' }, ...ofTrimmed]) ?? { type: 'string', pattern: '^\\s*$' };
}

function describeChoice(values: readonly unknown[]): JsonSchema | undefined {
  const written = values.map((value) => (typeof value === 'bigint' ? String(value) : value)).filter(isJsonScalar);
  const [type, ...others] = new Set(written.map((value) => typeof value as 'string' | 'number' | 'boolean'));
  return type && { ...(others.length === 0 && { type }), enum: [...new Set(written)] };
}

function describeList({ item, as }: List, demands: Demands): JsonSchema {
  const { rules, trim } = demands;
  const ofItems = rules.filter(({ each }) => each);
  const items = describeValue(item, { ...demands, rules: ofItems, trim: trim && as !== 'map', mayBeBlank: true });
  if (as === 'map') return { type: 'object', additionalProperties: items };
  if (as === 'set') return { type: 'array', items };

  // Blank items are dropped before they are counted. Objects are told apart by identity, not by value.
  const isExact = !(trim && (item.form === 'reference' || items.type === 'string'));
  const comparable = item.form === 'scalar' && item.name !== 'date';
  const ofList = keywordsOf(rules.filter(({ each }) => !each)).filter(
    ({ maxItems, uniqueItems }) =>
      (isExact || (maxItems === undefined && !uniqueItems)) && (comparable || !uniqueItems),
  );
  const many = combine([{ type: 'array', items }, ...ofList.filter(({ not }) => !not)]);
  const mayBeSingle = as === 'asGiven' && !ofList.some(({ type }) => type === 'array');
  return anyOf([mayBeSingle ? describeValue(item, demands) : undefined, many]);
}

/** A value that is taken as it is: only its rules say what it may be. */
function describeReference({ kind }: Reference, { rules, trim }: Demands): JsonSchema {
  if (kind === Kind.of(File) || kind === Kind.of(Blob)) return { type: 'string', format: 'binary' };
  const own: Keywords = kind === Kind.Object ? { type: 'object' } : kind === Kind.Array ? { type: 'array' } : {};
  if (trim) return own;
  const [itemRules, valueRules] = [rules.filter(({ each }) => each), rules.filter(({ each }) => !each)];
  // The items may be objects, which @ArrayUnique tells apart by identity.
  const loosely = (some: Rule[]): Keywords[] => keywordsFor(some).map(({ uniqueItems: _, ...rest }) => rest);
  const [ofValue, ofItems] = [[own, ...loosely(valueRules)], loosely(itemRules)];
  if (ofItems.length === 0) return anyOf([combine(ofValue)]);

  // A rule with `each` applies to the value itself when that is no list.
  const item = anyOf([combine(ofItems)]);
  const many = combine([...ofValue, { type: 'array', items: meets([null], itemRules) ? orNull(item) : item }]);
  return anyOf([many, combine(ofValue)?.type === 'array' ? undefined : combine([...ofValue, ...ofItems])]);
}

/** A rule has the last word on the values that it lists: those of a numeric enum include its names. */
function keywordsFor(rules: readonly Rule[]): Keywords[] {
  return keywordsOf(rules).map((keywords) =>
    keywords.enum ? { enum: keywords.enum.filter((value) => meets(value, rules)) } : keywords,
  );
}

/** Whether no rule is sure to refuse the value. */
export function meets(value: unknown, rules: readonly Rule[]): boolean {
  return rules.every(({ test, when }) => when !== undefined || test?.(value) !== false);
}
