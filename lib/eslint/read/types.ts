// Small questions to the type checker.
import ts from 'typescript';

const { Any, Unknown, Never, Instantiable, Undefined, Void, Null, StringLike } = ts.TypeFlags;

export function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : type.flags & Never ? [] : [type];
}

/** A branded type, such as `Default<number>`, counts as what it brands. */
export function unbranded(type: ts.Type): ts.Type {
  return (type.isIntersection() && type.types.find(({ flags }) => !(flags & ts.TypeFlags.Object))) || type;
}

export function is(type: ts.Type, flags: ts.TypeFlags): boolean {
  return (unbranded(type).flags & flags) !== 0;
}

/** It could be anything, so no rule judges it. */
export function isVague(type: ts.Type): boolean {
  return is(type, Any | Unknown | Instantiable) && !is(type, StringLike);
}

export function isUndefined(type: ts.Type): boolean {
  return is(type, Undefined | Void);
}

export function isObject(type: ts.Type): boolean {
  return is(type, ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive);
}

export function presentPartsOf(type: ts.Type): ts.Type[] {
  return partsOf(type).filter((part) => !is(part, Undefined | Void | Null));
}

export function isOptional({ flags }: ts.Symbol): boolean {
  return (flags & ts.SymbolFlags.Optional) !== 0;
}

/** The properties that have a name, as opposed to a symbol or a `#`. */
export function propertiesOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol[] {
  return checker.getPropertiesOfType(type).filter(({ escapedName }) => !/^__[@#]/.test(escapedName as string));
}

export function propertyType(checker: ts.TypeChecker, type: ts.Type | undefined, name: string): ts.Type | undefined {
  const property = type && checker.getPropertyOfType(type, name);
  return property && checker.getTypeOfSymbol(property);
}

/** There is none for an overloaded function: which overload runs cannot be known. */
export function signatureOf(type: ts.Type | undefined): ts.Signature | undefined {
  const signatures = type?.getCallSignatures();
  return signatures?.length === 1 ? signatures[0] : undefined;
}

export function parameterOf(signature: ts.Signature | undefined, position: number): ts.Type | undefined {
  return signature && position < signature.parameters.length
    ? signature.getTypeParameterAtPosition(position)
    : undefined;
}

export function returnOf(checker: ts.TypeChecker, signature: ts.Signature | undefined): ts.Type {
  return (signature && checker.getAwaitedType(signature.getReturnType())) ?? checker.getAnyType();
}

/** What a class, or `() => Class`, makes. */
export function instanceOf(type: ts.Type | undefined): ts.Type | undefined {
  const made = (each: ts.Type | undefined): ts.Type | undefined => each?.getConstructSignatures()[0]?.getReturnType();
  return made(type) ?? made(signatureOf(type)?.getReturnType());
}

export function classOf(type: ts.Type | undefined): ts.ClassLikeDeclaration | undefined {
  return type?.getSymbol()?.declarations?.find(ts.isClassLike);
}

export function itemOf(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  return checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined;
}

/** A type as a message shows it. */
export function show(checker: ts.TypeChecker, type: ts.Type): string {
  return checker.typeToString(type);
}
