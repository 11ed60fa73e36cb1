import { isKind } from '../kind/define';
import { isClass } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, Faults, refuseUnknownOptions } from '../outcome/definition-error';
import { hasPrivateState } from '../source/private-state';
import { asksForTextForm } from '../validation/demands';
import type { Property } from '../validation/findings';
import type { Metadata } from '../validation/metadata';
import { constraintClasses, readRules, rulesOf, selectRules, type PropertyRules } from '../validation/rules';
import {
  ATTRIBUTE_OPTIONS,
  declarationsOf,
  designTypeOf,
  prototypeMember,
  type AttributeOptions,
  type Declaration,
} from './declarations';
import { initialValueOf } from './initialisers';
import { decoratedProperties, decorationsOf, excludesByDefault, type Transformer } from './transformer';
import { nestedClassesOf, ruleAgainst, valueTypeOf, type ValueType } from './value-type';

/** One input value of a class, with all that its decorators say. */
export interface Field extends Property {
  readonly index: number;
  /** `Class.name`, for messages. */
  readonly place: string;
  readonly type: ValueType;
  /** False for a field of an existing DTO, whose own rules decide about absence and `null`. */
  readonly declared: boolean;
  /** A DTO's getter that has rules: validated, and never filled. */
  readonly computed: boolean;
  readonly hasSetter: boolean;
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly trim: boolean;
  readonly options: AttributeOptions;
  readonly transforms: readonly Transformer[];
  /** With the user's own `@Expose`, transforms run even for an absent key, as in class-transformer. */
  readonly exposed: boolean;
  /** Whether `@Type` stands beside a `@Transform`. class-transformer applies them in the other order. */
  readonly typeBesideTransform: boolean;
  /** Whether its initialiser is a default. `PartialType` takes an attribute's away. */
  readonly keepsInitial: boolean;
  readonly rules: PropertyRules;
  /** `@ValidateNested` on an entity, which is taken by reference and so is not validated on the way in. */
  readonly checksEntity: boolean;
  /** A DTO's nested object under `@ValidateIf`: when that is false, the value need be no object, nor meet its class's rules. */
  readonly exemptible: boolean;
}

/** A class as the input that it takes. */
export interface Shape {
  readonly type: Class;
  readonly fields: readonly Field[];
  readonly keys: ReadonlySet<string>;
  readonly secrets: readonly string[];
  /** The `@ValidatorConstraint` classes of its rules, in whichever group. */
  readonly constraints: readonly Class[];
}

const shapes = new WeakMap<Class, Shape>();

/** The shape of an input class: its attributes, and the fields that make it a DTO. */
export function shapeOf(type: Class): Shape {
  let shape = shapes.get(type);
  if (shape === undefined) shapes.set(type, (shape = readShape(type)));
  return shape;
}

function readShape(type: Class): Shape {
  const declarations = declarationsOf(type);
  const rules = rulesOf(type);
  const names = [...declarations.keys(), ...rules.keys(), ...decoratedProperties(type)];
  const faults = new Faults();
  const fields = faults
    .map(new Set(names), (name) => readField(type, name, declarations.get(name), rules.get(name) ?? []))
    .filter((field) => field !== undefined)
    .map((field, index) => ({ ...field, index }));
  faults.throwIfAny();
  return {
    type,
    fields,
    keys: new Set(fields.flatMap(({ key, computed }) => (computed ? [] : [key]))),
    secrets: fields.flatMap(({ name, key, secret }) => (secret ? [name, key] : [])),
    constraints: constraintClasses([...rules.values()].flat()),
  };
}

function readField(
  owner: Class,
  name: string,
  declaration: Declaration | undefined,
  rules: readonly Metadata[],
): Omit<Field, 'index'> | undefined {
  const { key, exposed, excluded, type: decoration, transforms } = decorationsOf(owner, name);
  const member = prototypeMember(owner, name);
  const place = `${owner.name}.${name}`;
  if (declaration) checkDeclaration(place, declaration, member);
  else if (excluded || (excludesByDefault(owner) && !exposed) || member?.value) return undefined;

  const computed = member?.get !== undefined && member.set === undefined;
  const isForOutput = !exposed && !decoration && transforms.length === 0;
  if ((computed || isForOutput) && rules.length === 0) return undefined;
  const options = declaration?.options ?? {};
  const { optional = false, nullable = false, trim = false, secret = false } = options;
  const selected = selectRules(rules, []);
  const type = valueTypeOf({ owner, name, declaration, decoration, rules: readRules(rules) });
  if (declaration) checkRules(place, type, selected);
  return {
    name,
    key,
    place,
    type,
    declared: declaration !== undefined,
    computed,
    hasSetter: member?.set !== undefined,
    optional,
    nullable,
    trim,
    secret,
    options,
    transforms,
    exposed,
    typeBesideTransform: transforms.length > 0 && decoration !== undefined && declaration?.type === undefined,
    keepsInitial: !declaration?.partial || hasOwnInitial(owner, declaration.partial, name),
    rules: selected,
    exemptible: !declaration && selected.conditions.length > 0 && nestedClassesOf(type).length > 0,
    checksEntity: selected.nested && nestedClassesOf(type).length === 0,
  };
}

/** Whether a subclass of a mapped type has written an initialiser of its own. */
function hasOwnInitial(owner: Class, mapped: Class, name: string): boolean {
  const [own, copied] = [owner, mapped].map((type) => initialValueOf(type, name));
  // A second sample tells an initialiser such as `randomUUID()`, which differs each time anyway.
  const isConstant = Object.is(copied, initialValueOf(class extends (mapped as new () => object) {}, name));
  return isConstant && !Object.is(own, copied);
}

/** In `@Attribute(Date) @IsISO8601()`, the rule is about the text that the caller sent, which it never sees. */
function checkRules(place: string, type: ValueType, { checks, conditions }: PropertyRules): void {
  const formats = checks.filter(asksForTextForm);
  const rule = conditions.length === 0 ? ruleAgainst(type, formats) : undefined;
  if (rule === undefined || rule.when) return;
  throw new DefinitionError(
    `${place}: the rule ${rule.code} asks for a text, but is given the converted value, and so would refuse every one. Remove the rule, since the conversion checks the form; or make the attribute a String.`,
  );
}

function checkDeclaration(place: string, declaration: Declaration, member: PropertyDescriptor | undefined): void {
  const { owner, name, options, type = designTypeOf(owner, name) } = declaration;
  refuseUnknownOptions(place, options, ATTRIBUTE_OPTIONS, ' For an enum, write @Attribute(Kind.oneOf(TheEnum)).');
  if (member || name === '__proto__') {
    throw new DefinitionError(
      `${place}: @Attribute goes on a field, and this name is taken by a method or getter. Make it a field, or rename it.`,
    );
  }
  // Casework copies the built-ins itself, though Node's have private fields too.
  if (options.freeze === 'copy' && isClass(type) && Object(globalThis)[type.name] !== type && hasPrivateState(type))
    throw new DefinitionError(
      `${place}: ${type.name} has private fields, so a copy of it would not work. Write freeze: true.`,
    );
  for (const option of ['accept', 'reject'] as const) {
    const test = options[option];
    if (test === undefined || isKind(test) || (typeof test === 'function' && !isClass(test))) continue;
    throw new DefinitionError(
      `${place}: "${option}" takes a predicate or a Kind. For a class, write Kind.of(TheClass).`,
    );
  }
}

/** The shape and every shape nested in it. Reading them brings their faults to light. */
export function shapesWithin(shape: Shape, { needsTypes = true } = {}): Shape[] {
  const found = new Set([shape]);
  const faults = new Faults();
  for (const { fields } of found) {
    for (const { type } of needsTypes ? fields : [])
      if (type.form === 'reference' && type.fault)
        faults.add(`${type.fault} Or give @Input the option "pipe", which takes the class as it is.`);
    faults.map(
      fields.flatMap(({ type }) => nestedClassesOf(type)),
      (type) => found.add(shapeOf(type)),
    );
  }
  faults.throwIfAny();
  return [...found];
}
