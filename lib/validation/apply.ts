import type { Findings, Property } from './findings';
import { brokenRule } from './message';
import type { PropertyRules, Rule } from './rules';

/** These say what a value is. One that fails them must not reach a custom rule, which may query with it. */
const TYPE_RULES = new Set(
  'isDefined isString isInt isNumber isBoolean isDate isArray isObject isEnum isInstance isKind isUuid isMongoId'.split(
    ' ',
  ),
);

/** The rules that apply to this value; `undefined` when `@IsOptional` or `@ValidateIf` exempts it. */
export function rulesFor(
  { optional, conditions, checks }: PropertyRules,
  value: unknown,
  owner: object,
  findings: Findings,
): readonly Rule[] | undefined {
  if (optional && (value === undefined || value === null)) return undefined;
  try {
    for (const applies of conditions) if (!applies(owner, value)) return undefined;
    return checks.filter(({ when }) => when === undefined || when(owner, value));
  } catch (error) {
    findings.hold(error, { excusable: true });
    return [];
  }
}

/** Runs the built-in rules among these, and postpones the custom ones. */
export function applyRules(
  checks: readonly Rule[],
  value: unknown,
  owner: object,
  property: Property,
  findings: Findings,
): void {
  const broken = checks.filter(({ test }) => test !== undefined && !test(value));
  const wrongType = broken.some(({ code }) => TYPE_RULES.has(code));
  for (const rule of checks) {
    if (broken.includes(rule)) findings.add(brokenRule({ rule, value, owner, property }));
    else if (rule.test === undefined && !wrongType && !(rule.async && broken.length > 0))
      findings.postpone({ rule, value, owner, property });
  }
}

/** An attribute that is left out skips its rules, but for `@IsDefined` under a condition: "required, if…". */
export function whenLeftOut(rules: PropertyRules): PropertyRules | undefined {
  const checks = rules.checks.filter(({ code, when }) => code === 'isDefined' && (when || rules.conditions.length > 0));
  return checks.length > 0 ? { ...rules, checks } : undefined;
}
