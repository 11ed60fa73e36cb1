// Whether a value fits where it goes. In doubt, it does.
import ts from 'typescript';
import { fieldsOfClass, type Field } from '../read/input';
import { readClass } from '../read/members';
import {
  classOf,
  is,
  isObject,
  isOptional,
  isVague,
  itemOf,
  partsOf,
  presentPartsOf,
  propertiesOf,
  propertyType,
  show,
  unbranded,
} from '../read/types';

export type Value = ts.Type | readonly Field[];

const { StringLike, NumberLike, BigIntLike, BooleanLike, Never, Void } = ts.TypeFlags;

export function isFields(value: Value): value is readonly Field[] {
  return Array.isArray(value);
}

export function showValue(checker: ts.TypeChecker, value: Value): string {
  if (!isFields(value)) return show(checker, value);
  return `{ ${value.map(({ name, required }) => (required ? name : `${name}?`)).join(', ')} }`;
}

/** Whether a parameter of this type takes the value as it is. */
export function takes(checker: ts.TypeChecker, target: ts.Type, value: Value): boolean {
  // `never` and `void` are how some write "not used".
  if (is(target, Never | Void) || partsOf(target).some(isVague)) return true;
  if (isFields(value))
    return partsOf(target).some((part) => isObject(part) && lackOf(checker, part, value) === undefined);
  return isVague(value) || checker.isTypeAssignableTo(value, target);
}

/** The first key of the target that these fields lack, or have with another type. */
export function lackOf(checker: ts.TypeChecker, target: ts.Type, fields: readonly Field[]): string | undefined {
  return propertiesOf(checker, target).find((property) => {
    const field = fields.find(({ name }) => name === property.name);
    if (field === undefined) return !isOptional(property) && !(property.name in Object.prototype);
    const parts = field.required ? partsOf(field.type) : [...partsOf(field.type), checker.getUndefinedType()];
    return !parts.every((part) => takes(checker, checker.getTypeOfSymbol(property), part));
  })?.name;
}

/** Whether an attribute of this type can be made from a value of that one: the manual's table of conversions. */
export function converts(checker: ts.TypeChecker, target: ts.Type, given: ts.Type, depth = 0): boolean {
  if (depth > 4 || isVague(given) || checker.isTypeAssignableTo(given, target)) return true;
  // `{}` and `object` say too little.
  if (isObject(given) && given.getProperties().length === 0 && given.getCallSignatures().length === 0) return true;
  const all = (to: ts.Type, from: ts.Type): boolean =>
    presentPartsOf(from).every((part) => converts(checker, to, part, depth + 1));

  return presentPartsOf(target).some((part) => {
    if (isVague(part)) return true;
    if (isDate(part)) return isDate(given) || is(given, StringLike);
    if (!isObject(part)) return convertsToScalar(checker, unbranded(part), unbranded(given));
    const item = itemOf(checker, part);
    if (item) return /Set$/.test(given.getSymbol()?.name ?? '') || all(item, itemOf(checker, given) ?? given);
    if (!isObject(given)) return false;
    const node = classOf(part);
    const reading = node && readClass(checker, node);
    if (reading === undefined) return true;
    const fields = fieldsOfClass(checker, part);
    // A class with no decorators is an entity, which is taken only by reference.
    if (fields.length === 0)
      return (
        !reading.complete ||
        propertiesOf(checker, part).every((each) => isOptional(each) || given.getProperty(each.name))
      );
    return fields.every(({ name, type, required }) => {
      const held = propertyType(checker, given, name);
      return held ? all(type, held) : !required || given.getStringIndexType() !== undefined;
    });
  });
}

function isDate(type: ts.Type): boolean {
  return type.getProperty('toISOString') !== undefined && type.getProperty('getTime') !== undefined;
}

const TRUTH_WORDS = /^(true|false|1|0|yes|no|on|off)$/;

function convertsToScalar(checker: ts.TypeChecker, target: ts.Type, given: ts.Type): boolean {
  if (!is(given, StringLike | NumberLike | BigIntLike | (is(target, BooleanLike) ? BooleanLike : 0))) return false;
  const [text, wanted] = [textOf(checker, given), textOf(checker, target)];
  if (text === undefined || text === '') return true;
  if (is(target, BooleanLike)) return TRUTH_WORDS.test(text);
  if (wanted !== undefined) return text === wanted || Number(text) === Number(wanted);
  return is(target, StringLike) || !Number.isNaN(Number(text));
}

function textOf(checker: ts.TypeChecker, type: ts.Type): string | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return String(type.value).trim().toLowerCase();
  return is(type, ts.TypeFlags.BooleanLiteral) ? show(checker, type) : undefined;
}
