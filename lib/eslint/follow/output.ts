// Whether a value can be read through an output. A fault is a clause, such as `"author.name" is missing`.
import ts from 'typescript';
import { fieldsOfClass, fieldsOfType, type Field } from '../read/input';
import { readClass } from '../read/members';
import type { Output } from '../read/output';
import {
  classOf,
  is,
  isObject,
  isUndefined,
  isVague,
  itemOf,
  partsOf,
  presentPartsOf,
  propertyType,
  show,
} from '../read/types';
import { converts, isFields, type Value } from './fits';

type Path = readonly string[];

export function faultOfOutput(checker: ts.TypeChecker, { taken, form }: Output, whole: Value): string | undefined {
  function ofValue(declared: ts.Type, value: ts.Type, path: Path): string | undefined {
    if (path.length > 4 || isVague(value) || checker.isTypeAssignableTo(value, declared)) return undefined;
    const [only, other] = presentPartsOf(declared);
    const item = only && !other ? itemOf(checker, only) : undefined;
    if (item) return ofList(item, value, path);

    const fields = only && !other ? fieldsOf(only) : [];
    if (fields.length === 0 ? fits(declared, value) : isObject(value) && !checker.isArrayLikeType(value)) {
      const saysLittle = value.getProperties().length === 0 || value.getStringIndexType();
      return saysLittle ? undefined : ofKeys(fields, (name) => propertyType(checker, value, name), path);
    }
    return `${at(path)} is ${show(checker, value)}, not ${show(checker, declared)}`;
  }

  function ofKeys(
    fields: readonly Field[],
    typeOf: (name: string) => ts.Type | undefined,
    path: Path,
  ): string | undefined {
    return first(fields, ({ name, type, required }) => {
      const [held, here] = [typeOf(name), [...path, name]];
      const parts = held ? presentPartsOf(held) : [];
      const empty =
        held && partsOf(held).find((part) => !parts.includes(part) && !checker.isTypeAssignableTo(part, type));
      if (required && (!held || (empty && parts.length === 0))) return `${at(here)} is missing`;
      // An entity's relation is typed as optional even where it has been loaded.
      const isRelation = empty && isUndefined(empty) && parts.every(isObject);
      if (required && empty && !isRelation) return `${at(here)} may be ${show(checker, empty)}`;
      return first(parts, (part) => ofValue(type, part, here));
    });
  }

  function ofList(item: ts.Type, value: ts.Type, path: Path): string | undefined {
    const given = itemOf(checker, value);
    if (given) return first(partsOf(given), (part) => ofValue(item, part, [...path, '0']));
    const isIterable = isObject(value) && value.getProperties().some(({ name }) => name.startsWith('__@iterator'));
    return isVague(value) || isIterable || is(value, ts.TypeFlags.NonPrimitive) ? undefined : `${at(path)} is no list`;
  }

  /** A class converts as an input does. A schema takes only what its type says. */
  function fits(declared: ts.Type, value: ts.Type): boolean {
    if (form !== 'schema' || isObject(value)) return converts(checker, declared, value);
    // A step's `{ state: 'draft' }` has the type `{ state: string }`.
    return partsOf(declared).some(
      (part) => checker.isTypeAssignableTo(part, value) || checker.isTypeAssignableTo(value, part),
    );
  }

  function fieldsOf(type: ts.Type): Field[] {
    const node = classOf(type);
    // A built-in such as Date is also a variable; an object type of a schema is not.
    if (!node) return (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Variable ? [] : fieldsOfType(checker, type);
    // These may make a key's value of any other key of the source.
    const isMade = (name: string): boolean | undefined =>
      readClass(checker, node)
        ?.members.find((member) => member.name === name)
        ?.decorators.some(
          (each) =>
            each.name === 'Transform' || (each.name === 'Expose' && each.args.length > 0) || each.from === 'wrapper',
        );
    return fieldsOfClass(checker, type).map((field) =>
      isMade(field.name) ? { ...field, type: checker.getAnyType(), required: false } : field,
    );
  }

  if (!isFields(whole)) return form === 'list' ? ofList(taken, whole, []) : ofValue(taken, whole, []);
  return form === 'list'
    ? 'the value is no list'
    : ofKeys(fieldsOf(taken), (key) => whole.find(({ name }) => name === key)?.type, []);
}

function first<T>(items: readonly T[], faultIn: (item: T) => string | undefined): string | undefined {
  return items.reduce<string | undefined>((found, item) => found ?? faultIn(item), undefined);
}

function at(path: Path): string {
  return path.length > 0 ? `"${path.join('.')}"` : 'the value';
}
