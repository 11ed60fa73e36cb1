import type { Class } from '../kind/types';
import { initialValueOf } from './initialisers';
import type { Field } from './shape';

/** Whether leaving the field out is sure to be an error. */
export function isRequired(
  owner: Class,
  { name, declared, optional, options, rules, exposed, transforms }: Field,
): boolean {
  if (
    optional ||
    options.default !== undefined ||
    (exposed && transforms.length > 0) ||
    initialValueOf(owner, name) !== undefined
  )
    return false;
  return (
    declared ||
    (!rules.optional &&
      rules.conditions.length === 0 &&
      rules.checks.some(({ test, when }) => !when && test?.(undefined) === false))
  );
}
