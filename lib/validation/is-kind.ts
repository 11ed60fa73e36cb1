import { buildMessage, ValidateBy, type ValidationOptions } from 'class-validator';
import { isKind, KindError, type Kind } from '../kind/define';
import { DefinitionError } from '../outcome/definition-error';

const typeChecks = new WeakSet<object>();

/** Whether these are the arguments of an `@IsKind` that reports, and so is as harmless as a built-in rule. */
export function isTypeCheck(constraints: object): boolean {
  return typeChecks.has(constraints);
}

/** The options of `@IsKind`, beside class-validator's usual ones. */
export interface IsKindOptions extends Pick<ValidationOptions, 'each' | 'groups' | 'always'> {
  /** Lets `null` and `undefined` pass. */
  readonly optional?: boolean;
  /** Throws a `KindError` in place of reporting an error. */
  readonly strict?: boolean;
  /** The error's message. */
  readonly message?: string;
}

/**
 * A Kind as a class-validator rule, with the code `isKind`.
 *
 * @example
 * class Job {
 *   @IsKind(Kind.respondingTo('send')) mailer: unknown;
 * }
 */
export function IsKind(
  kind: Kind,
  { optional = false, strict = false, ...options }: IsKindOptions = {},
): PropertyDecorator {
  if (!isKind(kind)) throw new DefinitionError('@IsKind takes a Kind. For a class, write @IsKind(Kind.of(TheClass)).');
  const constraints = [kind.name];
  if (!strict) typeChecks.add(constraints);
  return ValidateBy(
    {
      name: 'isKind',
      constraints,
      validator: {
        validate: (value: unknown, args) => {
          if ((optional && (value === undefined || value === null)) || kind.is(value)) return true;
          if (strict) throw new KindError(kind, value, args?.property);
          return false;
        },
        defaultMessage: buildMessage((each) => `${each}$property must be of kind $constraint1`, options),
      },
    },
    options,
  );
}
