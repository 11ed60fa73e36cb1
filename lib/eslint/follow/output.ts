// Whether a value can be read through an output.
import ts from 'typescript';
import { fieldsOfClass, fieldsOfType, schemaSide, type Field } from '../read/input';
import { written } from '../read/origin';
import {
  classOf,
  instanceOf,
  is,
  isObject,
  isVague,
  itemOf,
  partsOf,
  presentPartsOf,
  propertyType,
  show,
} from '../read/types';
import { converts } from './fits';

/** Says what is wrong, as in `"author.name" is missing`. `source` is a class, `[Class]` or a schema. */
export function faultOfOutput(checker: ts.TypeChecker, source: ts.Node, value: ts.Type): string | undefined {
  const literal = ts.isExpression(source) ? written(checker, source) : source;
  const item = ts.isArrayLiteralExpression(literal) ? literal.elements[0] : undefined;
  const named = checker.getTypeAtLocation(item ?? source);
  const declared = instanceOf(named) ?? schemaSide(checker, named, 'input');
  if (declared === undefined) return undefined;
  return item ? faultOfList(checker, declared, value, []) : faultOf(checker, declared, value, []);
}

function faultOf(
  checker: ts.TypeChecker,
  declared: ts.Type,
  value: ts.Type,
  path: readonly string[],
): string | undefined {
  if (path.length > 4 || isVague(value) || checker.isTypeAssignableTo(value, declared)) return undefined;
  const [only, other] = presentPartsOf(declared);
  const item = only && !other ? itemOf(checker, only) : undefined;
  if (item) return faultOfList(checker, item, value, path);

  const fields = only && !other ? fieldsOf(checker, only) : [];
  if (fields.length === 0 || !isObject(value))
    return fields.length === 0 && converts(checker, declared, value)
      ? undefined
      : `${at(path)} is ${show(checker, value)}, not ${show(checker, declared)}`;
  if (value.getProperties().length === 0 || value.getStringIndexType()) return undefined;
  return first(fields, ({ name, type, required }) => {
    const held = propertyType(checker, value, name);
    // A key that is only sometimes empty is the author's to judge: a relation is often typed so, though it is loaded.
    const parts = held ? presentPartsOf(held) : [];
    if (parts.length > 0) return first(parts, (part) => faultOf(checker, type, part, [...path, name]));
    return required && !(held && checker.isTypeAssignableTo(held, type))
      ? `${at([...path, name])} is missing`
      : undefined;
  });
}

function faultOfList(
  checker: ts.TypeChecker,
  item: ts.Type,
  value: ts.Type,
  path: readonly string[],
): string | undefined {
  const given = itemOf(checker, value);
  if (given) return first(partsOf(given), (part) => faultOf(checker, item, part, [...path, '0']));
  const isIterable = isObject(value) && value.getProperties().some(({ name }) => name.startsWith('__@iterator'));
  return isVague(value) || isIterable || is(value, ts.TypeFlags.NonPrimitive) ? undefined : `${at(path)} is no list`;
}

function fieldsOf(checker: ts.TypeChecker, type: ts.Type): Field[] {
  if (classOf(type)) return fieldsOfClass(checker, type);
  // A built-in such as Date has a value; an object type of a schema has none.
  return (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Variable ? [] : fieldsOfType(checker, type);
}

function first<T>(items: readonly T[], faultIn: (item: T) => string | undefined): string | undefined {
  return items.reduce<string | undefined>((found, item) => found ?? faultIn(item), undefined);
}

function at(path: readonly string[]): string {
  return path.length > 0 ? `"${path.join('.')}"` : 'the value';
}
