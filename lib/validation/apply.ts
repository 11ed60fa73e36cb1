import type { ValidatorConstraintInterface } from 'class-validator';
import { abandon } from '../kind/abandon';
import { isThenable } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { itemsOf } from './built-in';
import type { Finding, Findings, Postponed, Property } from './findings';
import { brokenRule } from './message';
import type { PropertyRules, Rule } from './rules';

/** These say what a value is. One that fails them must not reach a custom rule, which may query with it. */
const TYPE_RULES = new Set(
  'isDefined isString isInt isNumber isBoolean isDate isArray isObject isEnum isInstance isKind isUuid isMongoId'.split(
    ' ',
  ),
);

/** Runs a property's built-in rules, and postpones its custom ones. Says whether the rules applied at all. */
export function applyRules(
  rules: PropertyRules,
  value: unknown,
  owner: object,
  property: Property,
  findings: Findings,
): boolean {
  if (rules.optional && (value === undefined || value === null)) return false;
  for (const applies of rules.conditions) if (!applies(owner, value)) return false;

  const checks = rules.checks.filter(({ when }) => when === undefined || when(owner, value));
  const broken = checks.filter(({ test }) => test !== undefined && !test(value));
  const wrongType = broken.some(({ code }) => TYPE_RULES.has(code));
  for (const rule of checks) {
    if (broken.includes(rule)) findings.add(brokenRule({ rule, value, owner, property }));
    else if (rule.test === undefined && !wrongType && !(rule.async && broken.length > 0))
      findings.postpone({ rule, value, owner, property });
  }
  return true;
}

/** What custom rules need from the call that they run in. */
export interface RuleHost {
  resolve<T>(type: Class<T>): T;
  /** Hands the promise back, or throws where nothing can be awaited. */
  wait<T>(promise: PromiseLike<T>, source: string): Promise<T>;
}

/** Runs the postponed rules. Async ones run side by side, as in class-validator, and give a promise to await. */
export function runCustomRules(findings: Findings, host: RuleHost): Promise<unknown> | undefined {
  const constraints = new Map<unknown, ValidatorConstraintInterface>();
  const running: PromiseLike<void>[] = [];

  const constraintFor = ({ constraint: type, targetName, property }: Rule): ValidatorConstraintInterface => {
    const constraint = constraints.get(type) ?? (typeof type === 'function' ? host.resolve(type) : type);
    if (typeof constraint?.validate !== 'function') {
      throw new DefinitionError(
        `${targetName}.${property}: the constraint ${Object(type).name} has no validate() method. Add one.`,
      );
    }
    constraints.set(type, constraint);
    return constraint;
  };

  const run = (finding: Finding, postponed: Postponed): void => {
    const { rule, value, owner } = postponed;
    const { targetName, property } = rule;
    const constraint = constraintFor(rule);
    let sawOwner = false;
    const judge = (answers: readonly unknown[]): void => {
      if (answers.every(Boolean)) return;
      finding.fault = brokenRule(postponed, constraint, sawOwner);
      findings.faults++;
    };
    const args = {
      targetName,
      property,
      constraints: rule.constraints,
      value,
      get object(): object {
        sawOwner = true;
        return owner;
      },
    };
    const answers = ((rule.each && itemsOf(value)) || [value]).map((item) => {
      const answer = constraint.validate(item, args);
      abandon(answer); // A later rule may throw before this one is awaited.
      return isThenable(answer) ? host.wait(answer, `the rule ${rule.code} of ${targetName}.${property}`) : answer;
    });
    if (!answers.some(isThenable)) return judge(answers);
    running.push(Promise.all(answers).then(judge));
    abandon(running.at(-1));
  };

  for (const finding of findings.list) {
    if (findings.isFull) break;
    if (finding.postponed) run(finding, finding.postponed);
  }
  // Let every rule end before a throw does, so that none is still querying when the call is over.
  return running.length > 0 ? Promise.allSettled(running).then(() => Promise.all(running)) : undefined;
}
