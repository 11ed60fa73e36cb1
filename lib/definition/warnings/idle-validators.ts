// Validators that have no rule to run, and so pass everything.
import { declarationsOf } from '../../attributes/declarations';
import { shapeOf } from '../../attributes/shape';
import { nestedClassesOf } from '../../attributes/value-type';
import { classOf, isObject, isPlainObject } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { itemsOf } from '../../validation/built-in';
import { rulesOf, selectRules } from '../../validation/rules';
import type { Collaborator, StepDefinition, ValidatorDefinition } from '../definition';

type ByRules = Extract<ValidatorDefinition, { form: 'rules' }>;

const busy = new WeakMap<ByRules, WeakSet<Class>>();

/** Those that name a class, whose rules all belong to a group. */
export function idleValidators({ place, validators }: StepDefinition): Warning[] {
  return validators.flatMap((each) => (each.form === 'rules' && each.type && idleOn(place, each, each.type)) || []);
}

/** For a validator that goes by the class of the value, or of its items. */
export function idleValidator(place: string, validator: ByRules, value: unknown): Warning | undefined {
  if (!isObject(value)) return undefined;
  const items = itemsOf(value);
  if (items) return items[0] === value || itemsOf(items[0]) ? undefined : idleValidator(place, validator, items[0]);
  const type = isPlainObject(value) ? undefined : classOf(value);
  if (type) return idleOn(place, validator, type);
  const message = `${place}: @Validate was given a plain object, which has no rules, so it checks nothing. Name the class, as in @Validate(TheRules).`;
  return { code: 'ignoredCheck', message };
}

export function idleOn(place: string, validator: ByRules, type: Class): Warning | undefined {
  const { groups } = validator;
  if (busy.get(validator)?.has(type)) return undefined;
  if (hasRulesOf(type, groups)) return void busy.set(validator, (busy.get(validator) ?? new WeakSet()).add(type));
  const which = groups.length > 0 ? `of the group ${groups.join(' or ')}` : 'outside a group';
  const message = `${place}: ${type.name} has no rule ${which}, so @Validate checks nothing. Add one, or ask for the right group.`;
  return { code: 'ignoredCheck', message };
}

export function emptyValidator({ place, type: { name } }: Collaborator): Warning {
  const message = `${place}: ${name} has neither rules nor validate(), so it checks nothing. Give it one of them.`;
  return { code: 'ignoredCheck', message };
}

function hasRulesOf(type: Class, groups: readonly string[]): boolean {
  if ([...rulesOf(type).values()].some((rules) => selectRules(rules, groups).checks.length > 0)) return true;
  // An attribute's class is validated too, whatever the groups.
  return declarationsOf(type).size > 0 && shapeOf(type).fields.some((field) => nestedClassesOf(field.type).length > 0);
}
