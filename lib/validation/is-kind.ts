import { buildMessage, ValidateBy, type ValidationOptions } from 'class-validator';
import { isKind, KindError, type Kind } from '../kind/define';
import { DefinitionError } from '../outcome/definition-error';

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
  return ValidateBy(
    {
      name: 'isKind',
      constraints: [kind.name],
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
