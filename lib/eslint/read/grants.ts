// What a pre-condition can answer.
import ts from 'typescript';
import { isCasework } from './origin';
import { is, partsOf, propertyType } from './types';

function brandOf(type: ts.Type, name: string): ts.Symbol | undefined {
  return type.getProperties().find((each) => each.name.startsWith(`__@${name}@`) && isCasework(each));
}

export function isGrant(type: ts.Type): boolean {
  return brandOf(type, 'granted') !== undefined;
}

export function isRefusal(type: ts.Type): boolean {
  return brandOf(type, 'refused') !== undefined;
}

export function isVerdict(type: ts.Type): boolean {
  return is(type, ts.TypeFlags.BooleanLike) || isGrant(type) || isRefusal(type);
}

/** The type that this answer grants under the key, in each way that it can pass; `undefined` for a way that does not. */
export function grantedAs(checker: ts.TypeChecker, answer: ts.Type, key: string): (ts.Type | undefined)[] {
  const passes = partsOf(answer).filter(
    (part) => !isRefusal(part) && !checker.isTypeAssignableTo(part, checker.getFalseType()),
  );
  return passes.flatMap((part) => {
    const brand = brandOf(part, 'granted');
    return brand
      ? partsOf(checker.getTypeOfSymbol(brand)).map((values) => propertyType(checker, values, key))
      : [undefined];
  });
}
