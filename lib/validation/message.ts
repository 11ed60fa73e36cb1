import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { conceal } from '../secrets/conceal';
import { MASK } from '../secrets/marks';
import { Secrets } from '../secrets/secrets';
import type { Fault, Postponed } from './findings';
import { isMisfit } from './misfit';
import type { Rule } from './rules';

const TOKENS = /\$(?:constraint(\d+)|value|property|target)/g;

/** Words a broken rule as class-validator would, but by the property's wire name and with no secret. */
export function brokenRule(
  { rule, value, owner, property }: Postponed,
  constraint = rule.constraint as ValidatorConstraintInterface | undefined,
  sawOwner = false,
): Fault {
  const { code, constraints, targetName, message, params, context } = rule;
  const shown = property.secret ? MASK : value;
  // A built-in message looks at the value only to choose its words. What others do with it is unknown.
  const trusted = rule.test !== undefined && !message;
  const args: ValidationArguments = trusted
    ? { targetName, constraints, property: property.key, value, object: owner }
    : {
        targetName,
        constraints,
        property: property.key,
        value: shown,
        get object() {
          sawOwner = true;
          return conceal(owner, new Secrets(), 'mask') as object;
        },
      };

  const fill = (token: string, position?: string): string => {
    if (token === '$property') return property.key;
    if (token === '$target') return targetName;
    if (token === '$value') return ['string', 'number', 'boolean'].includes(typeof shown) ? String(shown) : token;
    const index = Number(position) - 1;
    return index in constraints ? asText(constraints[index]) : token;
  };

  const template = templateOf(message, constraint, args, trusted);
  const mayQuote = typeof message === 'string' ? !property.secret && message.includes('$value') : !trusted;
  const seen = mayQuote ? { value, around: sawOwner } : undefined;
  return { code, params, context, seen, message: String(template || '$property is not valid').replace(TOKENS, fill) };
}

function templateOf(
  message: Rule['message'],
  constraint: ValidatorConstraintInterface | undefined,
  args: ValidationArguments,
  builtIn: boolean,
): string | undefined {
  try {
    return typeof message === 'function' ? message(args) : message || constraint?.defaultMessage?.(args);
  } catch (error) {
    if (builtIn || isMisfit(error)) return undefined; // The value is so odd that even wording it throws.
    throw error;
  }
}

function asText(constraint: unknown): string {
  if (Array.isArray(constraint)) return constraint.join(', ');
  return typeof constraint === 'symbol' ? String(constraint.description) : String(constraint);
}
