// A value that is missing or cannot be converted never reaches its rules, but their author has words for that too.
import type { Field } from '../attributes/shape';
import { asksForPresence, namesType } from '../validation/demands';
import type { Fault, Finding, Postponed } from '../validation/findings';
import { brokenRule } from '../validation/message';
import type { Rule } from '../validation/rules';

const ITEM = /^\d+(\.\d+)*$/;

export function hasWords({ options, rules }: Field): boolean {
  return options.message !== undefined || rules.checks.some((rule) => isWorded(rule) || rule.context !== undefined);
}

/** Gives the `type` and `required` faults of a field, and of its items, the author's message and context. */
export function reword(findings: readonly Finding[], field: Field, subject: Omit<Postponed, 'rule'>): void {
  for (const finding of findings) {
    const { path, fault } = finding;
    if ((fault?.code === 'type' || fault?.code === 'required') && (path === '' || ITEM.test(path)))
      finding.fault = reworded(fault, field, subject, path !== '');
  }
}

function reworded(fault: Fault, field: Field, subject: Omit<Postponed, 'rule'>, isItem: boolean): Fault {
  const { message, accept, reject } = field.options;
  if (fault.code === 'type' && message !== undefined && !accept && !reject)
    return { code: 'type', message: typeof message === 'string' ? message : message(field.key) };

  const fits = (rule: Rule): boolean =>
    fault.code === 'type' ? namesType(rule) && (rule.each || !isItem) : asksForPresence(rule) && !rule.each;
  const value = fault.code === 'type' ? subject.value : undefined;
  const rule = field.rules.checks.find((each) => (isWorded(each) || each.context) && fits(each) && !each.test?.(value));
  if (rule === undefined) return fault;
  if (!isWorded(rule)) return { ...fault, context: rule.context };
  return { ...brokenRule({ ...subject, rule }), code: fault.code, params: undefined };
}

/** `@ValidateNested` is the one decorator that fills in a message by itself. */
function isWorded({ message }: Rule): boolean {
  return Boolean(message) && !String(message).endsWith('nested property $property must be either object or array');
}
