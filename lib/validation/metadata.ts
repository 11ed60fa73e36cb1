import * as classValidator from 'class-validator';
import type { MetadataStorage, ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Class } from '../kind/types';

export type Metadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number] & {
  /** Whether an ancestor wrote it, so that it gives way to the class's own rules of its type. */
  readonly inherited?: boolean;
};

/** The context of the rule that `@Attribute` applies. A mapped type copies it with the rule. */
export const OF_ATTRIBUTE = Object.freeze({});

/** The rules written on this very class. class-validator scans every class for this, so ask once. */
export function ownMetadata(type: Class): Metadata[] {
  return classValidator
    .getMetadataStorage()
    .getTargetValidationMetadatas(type, '', false, false)
    .filter(({ target }) => target === type)
    .map((each) => (isUnnamedOptional(each) ? { ...each, name: 'isOptional' } : each));
}

let optionalTest: string | undefined;

/** class-validator 0.14 gives `@IsOptional` no name, so it is told from a `@ValidateIf` by the text of its test. */
function isUnnamedOptional({ type, name, constraints }: Metadata): boolean {
  if (type !== 'conditionalValidation' || name) return false;
  if (optionalTest === undefined) {
    class Scratch {}
    optionalTest = '';
    classValidator.IsOptional()(Scratch.prototype, 'value');
    optionalTest = String(ownMetadata(Scratch)[0]?.constraints[0]);
  }
  return String(constraints[0]) === optionalTest;
}

export function constraintOptions(constraint: Class): { readonly name?: string; readonly async?: boolean } {
  return classValidator.getMetadataStorage().getTargetValidatorConstraints(constraint)[0] ?? {};
}

type Decorate = (argument?: unknown) => PropertyDecorator;

const originals = new Map<string, ValidatorConstraintInterface | undefined>();
let decorators: Map<string, unknown> | undefined;

/** class-validator's own constraint of that name, got by putting its decorator on a scratch class. */
function original(name: string, argument?: unknown): ValidatorConstraintInterface | undefined {
  if (!originals.has(name)) {
    decorators ??= new Map(
      Object.entries(classValidator).flatMap(([key, value]) =>
        /^[A-Z][a-z]/.test(key) ? [[key.toLowerCase(), value]] : [],
      ),
    );
    const decorate = decorators.get(name === 'isLength' ? 'length' : name.toLowerCase()) as Decorate | undefined;
    class Scratch {}
    decorate?.(argument)(Scratch.prototype, 'value');
    const Constraint =
      decorate && (ownMetadata(Scratch)[0]?.constraintCls as (new () => ValidatorConstraintInterface) | undefined);
    originals.set(name, Constraint && new Constraint());
  }
  return originals.get(name);
}

/** A rule given as an object is wrapped in a class of class-validator's making, which has no dependencies. */
export function isWrapper(constraint: Class): boolean {
  return String(constraint) === String(original('isString')?.constructor);
}

/** A user's rule may share a built-in's name, such as `matches`; only the built-in also words its message alike. */
export function isBuiltIn(metadata: Metadata, constraint: ValidatorConstraintInterface): boolean {
  const { name = '', propertyName: property, constraints, each } = metadata;
  const args: ValidationArguments = { value: '', constraints, targetName: '', object: {}, property };
  try {
    const expected = original(name, constraints?.[0])?.defaultMessage?.(args);
    const actual = constraint.defaultMessage?.(args);
    return expected !== undefined && expected === (each ? actual?.replace('each value in ', '') : actual);
  } catch {
    return false;
  }
}
