// What is known of a call's `data` at one point of it.
import ts from 'typescript';
import { isPublic } from '../read/members';
import { contains, isFrom } from '../read/origin';
import { classOf, isObject, isUndefined, isVague, partsOf, propertiesOf } from '../read/types';
import { isFields, type Value } from './fits';

export interface Key {
  /** Each type that it may have, and who gave that. */
  readonly gifts: readonly { readonly type: ts.Type; readonly by: string }[];
  /** `'unlessFinished'`: on every path but one that ends early, by `finish()`. */
  readonly given: 'always' | 'unlessFinished' | 'sometimes';
}

export interface Data {
  readonly keys: ReadonlyMap<string, Key>;
  /** It may have any other key too. */
  readonly vague: boolean;
}

export const NO_DATA: Data = { keys: new Map(), vague: false };
export const ANY_DATA: Data = { keys: new Map(), vague: true };

/** The keys of an object. */
export function keysOf(checker: ts.TypeChecker, value: Value, by: string): Data {
  const always = (name: string, type: ts.Type): [string, Key] => [name, { gifts: [{ type, by }], given: 'always' }];
  if (isFields(value)) return { keys: new Map(value.map(({ name, type }) => always(name, type))), vague: false };
  if (value.isUnion()) return either(value.types.map((part) => keysOf(checker, part, by)));
  if (isVague(value)) return ANY_DATA;
  if (!isObject(value) || checker.isArrayLikeType(value)) return NO_DATA;
  const properties = propertiesOf(checker, value);
  const keys = properties.flatMap((property) => {
    const type = checker.getTypeOfSymbol(property);
    // In a union of object literals, the compiler gives each the keys of the others, as `undefined`.
    return partsOf(type).every(isUndefined) ? [] : [always(property.name, type)];
  });
  const isLiteral = ((value.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ObjectLiteral) !== 0;
  return {
    keys: new Map(keys),
    vague: value.getStringIndexType() !== undefined || (properties.length === 0 && !isLiteral),
  };
}

/** The values that are given to one step. */
export function valuesIn(checker: ts.TypeChecker, node: ts.Node | undefined): Data {
  return node ? keysOf(checker, checker.getTypeAtLocation(node), 'its own values') : NO_DATA;
}

/** What a step's value adds: the keys of a plain object, and nothing of an instance. `code` is the step's own. */
export function addedBy(checker: ts.TypeChecker, value: ts.Type, by: string, code?: ts.Node): Data {
  const node = classOf(value);
  const symbol = value.getSymbol();
  const isBuiltIn =
    symbol?.valueDeclaration !== undefined && isFrom(symbol.valueDeclaration, /^(typescript|@types\/node)\//);
  if (node === undefined) return isBuiltIn ? NO_DATA : keysOf(checker, value, by);
  // A class of public fields alone is also the type of plain objects.
  const isInstance =
    value
      .getProperties()
      .some(({ flags, valueDeclaration: each }) => flags & ts.SymbolFlags.Method || (each && !isPublic(each))) ||
    (code !== undefined &&
      contains(code, (each) => ts.isNewExpression(each) && classOf(checker.getTypeAtLocation(each)) === node));
  return isInstance ? NO_DATA : keysOf(checker, value, by);
}

/** The later wins. */
export function merged(earlier: Data, later: Data): Data {
  const keys = new Map(earlier.keys);
  if (later.vague) for (const name of keys.keys()) keys.set(name, { gifts: [], given: 'always' });
  for (const [name, key] of later.keys) {
    const before = keys.get(name);
    if (before === undefined || key.given === 'always') keys.set(name, key);
    else
      keys.set(name, {
        gifts: [...before.gifts, ...key.gifts],
        given: before.given === 'sometimes' ? key.given : before.given,
      });
  }
  return { keys, vague: earlier.vague || later.vague };
}

/** One of these, and it is not known which. */
export function either(paths: readonly Data[]): Data {
  const keys = new Map<string, Key>();
  for (const name of new Set(paths.flatMap((path) => [...path.keys.keys()]))) {
    const each = paths.map((path) => path.keys.get(name)?.given ?? (path.vague ? 'always' : 'sometimes'));
    const given = (['sometimes', 'unlessFinished'] as const).find((weak) => each.includes(weak)) ?? 'always';
    keys.set(name, { gifts: [...new Set(paths.flatMap((path) => path.keys.get(name)?.gifts ?? []))], given });
  }
  return { keys, vague: paths.some(({ vague }) => vague) };
}

/** What a use case has added when it succeeds: at its end, or early. */
export function atAnyEnd(end: Data, early: readonly Data[]): Data {
  const { keys, vague } = either([end, ...early]);
  const marked = [...keys].map(([name, key]): [string, Key] => [
    name,
    key.given === 'sometimes' && end.keys.get(name)?.given === 'always' ? { ...key, given: 'unlessFinished' } : key,
  ]);
  return { keys: new Map(marked), vague };
}
