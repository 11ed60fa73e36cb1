// What a use case or a flow takes, and what an output asks for.
import ts from 'typescript';
import { isPublic, readClass, withRole, type ClassReading, type Member } from './members';
import {
  classOf,
  instanceOf,
  isObject,
  isOptional,
  isUndefined,
  isVague,
  partsOf,
  propertiesOf,
  propertyType,
} from './types';

/** One key of an object that Casework reads or makes. */
export interface Field {
  readonly name: string;
  readonly type: ts.Type;
  readonly required: boolean;
}

export interface Input {
  /** What it asks of its caller. */
  readonly fields: readonly Field[];
  /** What its members are given. Attributes make an object that has no type of its own. */
  readonly value: ts.Type | readonly Field[];
}

/** There is none when the input is passed on untouched. */
export function inputOf(checker: ts.TypeChecker, reading: ClassReading): Input | undefined {
  if (!reading.complete) return unknownInput(checker);
  const [input] = withRole(reading, 'Input');
  if (input) {
    const source = input.role?.args[0];
    const fields = source
      ? fieldsOfSource(checker, checker.getTypeAtLocation(source))
      : fieldsOfClass(checker, input.type);
    return { fields, value: input.type };
  }
  const attributes = withRole(reading, 'Attribute');
  if (attributes.length === 0) return undefined;
  return {
    fields: attributes.map((member) => ({
      name: member.name,
      type: member.type,
      required: isRequired(checker, member),
    })),
    value: attributes.map(({ name, type, node }) => ({ name, type, required: node.questionToken === undefined })),
  };
}

export function unknownInput(checker: ts.TypeChecker): Input {
  return { fields: [], value: checker.getAnyType() };
}

/** From the class or Standard Schema that a flow's option `input` names. */
export function inputFrom(checker: ts.TypeChecker, source: ts.Type): Input {
  const value = instanceOf(source) ?? schemaSide(checker, source, 'output') ?? checker.getAnyType();
  return { fields: fieldsOfSource(checker, source), value };
}

export function schemaSide(checker: ts.TypeChecker, schema: ts.Type, side: 'input' | 'output'): ts.Type | undefined {
  const types = propertyType(checker, propertyType(checker, schema, '~standard'), 'types');
  return propertyType(checker, types?.getNonNullableType(), side);
}

function fieldsOfSource(checker: ts.TypeChecker, source: ts.Type): Field[] {
  const instance = instanceOf(source);
  if (instance) return fieldsOfClass(checker, instance);
  const taken = schemaSide(checker, source, 'input');
  return taken ? fieldsOfType(checker, taken) : [];
}

export function fieldsOfType(checker: ts.TypeChecker, object: ts.Type): Field[] {
  if (!isObject(object) || checker.isArrayLikeType(object)) return [];
  return propertiesOf(checker, object).map((property) => {
    const type = checker.getTypeOfSymbol(property);
    return {
      name: property.name,
      type,
      required: !isOptional(property) && !isVague(type) && !partsOf(type).some(isUndefined),
    };
  });
}

/** The attributes of an input class, or the decorated fields of a DTO. */
export function fieldsOfClass(checker: ts.TypeChecker, instance: ts.Type): Field[] {
  return fieldsOfType(checker, instance).flatMap((field) => {
    // A mapped type, such as Nest's PartialType, keeps the declaration that it was made from.
    const owner = instance.getProperty(field.name)?.declarations?.[0]?.parent;
    const memberIn = (node: ts.Node | undefined): Member | undefined =>
      node && ts.isClassLike(node)
        ? readClass(checker, node)?.members.find(({ name }) => name === field.name)
        : undefined;
    const member = memberIn(classOf(instance)) ?? memberIn(owner);
    if (!member?.decorators.length || !ts.isPropertyDeclaration(member.node) || !isPublic(member.node)) return [];
    const required = field.required && isRequired(checker, member);
    // Without @Attribute, the field's own decorators decide what it takes.
    const isConverted = member.role || !member.decorators.some(({ name }) => name === 'Transform' || name === 'Type');
    return [{ ...field, type: isConverted ? field.type : checker.getAnyType(), required }];
  });
}

function isRequired(checker: ts.TypeChecker, { node, role, decorators }: Member): boolean {
  if (node.questionToken || ('initializer' in node && node.initializer)) return false;
  const names = decorators.map(({ name }) => name);
  if (names.some((name) => name === 'IsOptional' || name === 'ValidateIf' || name === 'Exclude')) return false;
  // A transform of an exposed field runs for a missing key too.
  if (names.includes('Expose') && names.includes('Transform')) return false;
  if (role === undefined) return names.some((name) => /^(Is|Min|Max|Length|Matches|Array|Contains|Equals)/.test(name));
  return !role.args.some((argument) => {
    const type = checker.getTypeAtLocation(argument);
    const optional = propertyType(checker, type, 'optional');
    return type.getProperty('default') ?? (optional && !checker.isTypeAssignableTo(optional, checker.getFalseType()));
  });
}
