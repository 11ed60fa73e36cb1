// What a member's return type says about how it ends.
import ts from 'typescript';
import { isCasework } from './origin';
import { isUndefined, partsOf, propertyType } from './types';

/** The ways in which a step can succeed. */
export interface Successes {
  readonly values: ts.Type[];
  readonly finishes: ts.Type[];
  /** It may return nothing, or `skip()`. */
  readonly passes: boolean;
}

export function isEnding(type: ts.Type): boolean {
  return (
    isCasework(type.getProperty('status')) && isCasework(type.getProperty('type')) && flavourOf(type) !== undefined
  );
}

export function isOutcome(type: ts.Type): boolean {
  return isCasework(type.getProperty('unwrap')) && isCasework(type.getProperty('onSuccess'));
}

/** The brand of an ending: `'plain'`, `'finish'` or `'nothing'`. */
function flavourOf(type: ts.Type): ts.Symbol | undefined {
  return type.getProperties().find(({ name }) => name.startsWith('__@flavour@'));
}

function isSuccess(checker: ts.TypeChecker, ending: ts.Type): boolean {
  return textsOf(propertyType(checker, ending, 'status')).includes('success');
}

export function successesOf(checker: ts.TypeChecker, returned: ts.Type): Successes {
  const values: ts.Type[] = [];
  const finishes: ts.Type[] = [];
  let passes = false;
  for (const part of partsOf(returned)) {
    if (isUndefined(part)) passes = true;
    else if (!isEnding(part)) values.push(part);
    else if (isSuccess(checker, part)) {
      const [flavour] = textsOf(checker.getTypeOfSymbol(flavourOf(part) as ts.Symbol));
      if (flavour === 'nothing') passes = true;
      else
        (flavour === 'finish' ? finishes : values).push(
          ...partsOf(propertyType(checker, part, 'value') ?? checker.getAnyType()),
        );
    }
  }
  // An outcome's type lists the values of all its use case's steps, of which only the last is real.
  const isBlurred = partsOf(returned).filter((part) => isOutcome(part) && isSuccess(checker, part)).length > 1;
  return isBlurred ? { values: [checker.getAnyType()], finishes, passes: false } : { values, finishes, passes };
}

export function textsOf(type: ts.Type | undefined): string[] {
  return type ? partsOf(type).flatMap((part) => (part.isStringLiteral() ? [part.value] : [])) : [];
}
