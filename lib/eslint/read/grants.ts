// What a pre-condition can answer.
import ts from 'typescript';
import { isCasework } from './origin';
import { is, partsOf } from './types';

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

/** The values of each grant that this answer may be. */
export function grantsIn(checker: ts.TypeChecker, answer: ts.Type): ts.Type[] {
  return partsOf(answer).flatMap((part) => {
    const brand = brandOf(part, 'granted');
    return brand ? partsOf(checker.getTypeOfSymbol(brand)) : [];
  });
}
