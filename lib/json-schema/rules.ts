import type { Rule } from '../validation/rules';
import type { JsonSchema } from './types';

/** A rule as keywords. They do not hold for a text that matches `unless`, which JSON Schema would judge more harshly. */
export type Keywords = JsonSchema & { unless?: string };

type Translate = (args: readonly unknown[]) => Keywords | Keywords[];

/** class-validator counts a character and its variation selector (as in ❤️) as one; JSON Schema counts two. */
const VARIATION_SELECTOR = '[\\uFE0E\\uFE0F]';
/** class-validator takes quoted and international addresses; the format `email` does not. */
const UNUSUAL_EMAIL = '^"|[^ -~]';
/** Without the flag u, a pattern sees such a character as two. */
const ASTRAL = '[^\\u0000-\\uFFFF]';
/** A pattern in ASCII with no dot and nothing negated, so that it means the same with the flag u. */
const KEEPS_CHARACTERS_WHOLE = /^(?:\\[^BDSWu]|\[(?!\^)(?:\\[^DSWu]|[ -[^-~])*]|\((?!\?<?!)|[ -')-\-/-Z\]-~])*$/;

export function isJsonScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

const text = (keywords: Keywords = {}): Keywords => ({ type: 'string', ...keywords });
const list = (keywords: Keywords = {}): Keywords => ({ type: 'array', ...keywords });
const bound = (keyword: string, limit: unknown): Keywords =>
  Number.isFinite(limit) ? { type: 'number', [keyword]: limit } : { type: 'number' };
const count = (keyword: string, limit: unknown): Keywords =>
  Number.isSafeInteger(limit) && Number(limit) >= 0 ? { [keyword]: limit } : {};
const scalarsIn = (values: unknown): unknown[] => [...new Set(Object.values(Object(values)).filter(isJsonScalar))];
const noneOf = (values: unknown): Keywords =>
  scalarsIn(values).length > 0 ? { not: { enum: scalarsIn(values) } } : {};
const literally = (seed: unknown): string => String(seed).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function atMost(max: unknown): Keywords {
  const keywords = count('maxLength', max);
  return text('maxLength' in keywords ? { ...keywords, unless: VARIATION_SELECTOR } : {});
}

/** A JSON Schema pattern has the flag u and no other. */
function matching(expression: RegExp): Keywords {
  const { source, flags, unicode, sticky } = expression;
  if (/[imsv]/.test(flags) || (!unicode && /\\[pPu]\{/.test(source))) return text();
  const pattern = sticky ? `^(?:${source})` : source;
  try {
    new RegExp(pattern, 'u');
  } catch {
    return text();
  }
  return text(unicode || KEEPS_CHARACTERS_WHOLE.test(source) ? { pattern } : { pattern, unless: ASTRAL });
}

const TRANSLATIONS = new Map<string, Translate>(
  Object.entries<Translate>({
    isString: () => text(),
    isBoolean: () => ({ type: 'boolean' }),
    isNumber: () => ({ type: 'number' }),
    isInt: () => ({ type: 'integer' }),
    isArray: () => list(),
    isObject: () => ({ type: 'object' }),

    equals: ([value]) => ({ enum: scalarsIn([value]) }),
    notEquals: ([value]) => noneOf([value]),
    isIn: ([values]) => ({ enum: scalarsIn(values) }),
    isNotIn: ([values]) => noneOf(values),
    isEnum: ([anEnum]) => ({ enum: scalarsIn(anEnum) }),
    isNotEmpty: () => noneOf(['']),

    min: ([min]) => bound('minimum', min),
    max: ([max]) => bound('maximum', max),
    isPositive: () => bound('exclusiveMinimum', 0),
    isNegative: () => bound('exclusiveMaximum', 0),
    isDivisibleBy: ([divisor]) => bound('multipleOf', Number.isInteger(divisor) && Number(divisor) > 0 && divisor),

    minLength: ([min]) => text(count('minLength', min)),
    maxLength: ([max]) => atMost(max),
    isLength: ([min, max]) => [text(count('minLength', min)), atMost(max)],
    matches: ([pattern, flags]) =>
      matching(typeof pattern === 'string' ? new RegExp(pattern, flags as string | undefined) : (pattern as RegExp)),
    contains: ([seed]) => text({ pattern: literally(seed) }),
    notContains: ([seed]) => text({ not: { type: 'string', pattern: literally(seed) } }),
    isAlpha: ([locale]) => text(locale ? {} : { pattern: '^[A-Za-z]+$' }),
    isAlphanumeric: ([locale]) => text(locale ? {} : { pattern: '^[0-9A-Za-z]+$' }),
    isEmail: ([options]) => text(options ? {} : { format: 'email', unless: UNUSUAL_EMAIL }),
    isUuid: ([version]) =>
      text({ format: 'uuid', ...(/^[1-8]$/.test(String(version)) && { pattern: `^.{14}${version}` }) }),
    isIp: ([version]) => text(String(version) === '4' ? { format: 'ipv4' } : {}),

    arrayNotEmpty: () => list({ minItems: 1 }),
    arrayMinSize: ([min]) => list(count('minItems', min)),
    arrayMaxSize: ([max]) => list(count('maxItems', max)),
    arrayUnique: ([identify]) => list(identify ? {} : { uniqueItems: true }),
  }),
);

/** What the rules say in JSON Schema. A rule that it cannot express, or that may not apply, says nothing. */
export function keywordsOf(rules: readonly Rule[]): Keywords[] {
  return rules.flatMap<Keywords>(({ code, constraints, test, when }) =>
    test && !when ? (TRANSLATIONS.get(code)?.(constraints) ?? []) : [],
  );
}

const TIGHTER: Partial<Record<string, (a: number, b: number) => number>> = {
  minimum: Math.max,
  minLength: Math.max,
  minItems: Math.max,
  maximum: Math.min,
  maxLength: Math.min,
  maxItems: Math.min,
};

/** One schema that asks all that these keywords ask; `undefined` when no value can meet them. */
export function combine(all: readonly Keywords[]): JsonSchema | undefined {
  const types = new Set(all.flatMap(({ type }) => type ?? []));
  if (types.has('integer')) types.delete('number');
  const [type, ...others] = types;
  if (others.length > 0) return undefined;

  const always: JsonSchema = type ? { type } : {};
  const usually: JsonSchema = {};
  const exceptions = new Set<string>();
  for (const { type: _, unless, ...keywords } of all) {
    if (unless && Object.keys(keywords).length > 0) exceptions.add(unless);
    for (const [keyword, value] of Object.entries(keywords)) {
      const refusesEmptyText = type === 'string' && keyword === 'not' && keywords.not?.enum?.join() === '';
      if (refusesEmptyText) add(unless ? usually : always, 'minLength', 1);
      else add(unless ? usually : always, keyword, value);
    }
  }
  if (always.enum?.length === 0) return undefined;
  if (exceptions.size === 0) return always;
  const exception = { pattern: [...exceptions].join('|') };
  return { ...always, anyOf: usually.enum?.length === 0 ? [exception] : [usually, exception] };
}

function add(schema: JsonSchema, keyword: string, value: unknown): void {
  const earlier = schema[keyword];
  const tighter = TIGHTER[keyword];
  if (earlier === undefined || earlier === value) schema[keyword] = value;
  else if (tighter) schema[keyword] = tighter(Number(earlier), Number(value));
  else if (keyword === 'enum') schema.enum = schema.enum?.filter((each) => (value as unknown[]).includes(each));
  else (schema.allOf ??= []).push({ [keyword]: value });
}
