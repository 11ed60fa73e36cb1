import { ValidationTypes, type ValidatorConstraintInterface } from 'class-validator';
import { isDate, isObject, isPlainObject, lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { builtInTest, itemsOf, type Test } from './built-in';
import { isTypeCheck } from './is-kind';
import { constraintOptions, isBuiltIn, isWrapper, OF_ATTRIBUTE, ownMetadata, type Metadata } from './metadata';

type Condition = (owner: object, value: unknown) => boolean;

/** One class-validator decorator, read once. */
export interface Rule {
  readonly code: string;
  readonly property: string;
  readonly targetName: string;
  readonly constraints: unknown[];
  readonly params: readonly unknown[] | undefined;
  readonly message: Metadata['message'] | undefined;
  readonly context: unknown;
  readonly each: boolean;
  readonly async: boolean;
  readonly when: Condition | undefined;
  /** Only a built-in rule has one. It is pure, so it may run before the pre-conditions. */
  readonly test: Test | undefined;
  /** An instance, or a `@ValidatorConstraint` class for the container to build. */
  readonly constraint: ValidatorConstraintInterface | Class<ValidatorConstraintInterface> | undefined;
}

export interface PropertyRules {
  /** `@IsOptional` */
  readonly optional: boolean;
  /** `@ValidateIf` */
  readonly conditions: readonly Condition[];
  /** `@ValidateNested` */
  readonly nested: boolean;
  readonly checks: readonly Rule[];
}

const rulesByClass = new WeakMap<Class, ReadonlyMap<string, readonly Metadata[]>>();

/** Each property's rules, in whichever group. */
export function rulesOf(type: Class): ReadonlyMap<string, readonly Metadata[]> {
  const known = rulesByClass.get(type);
  if (known) return known;
  const written = new Map<string, Metadata[]>();
  for (const metadata of lineageOf(type).flatMap(ownMetadata))
    written.set(metadata.propertyName, [...(written.get(metadata.propertyName) ?? []), metadata]);
  const rules = new Map([...written].map(([name, all]) => [name, inherit(all, type)]));
  rulesByClass.set(type, rules);
  return rules;
}

/** An attribute that is decorated again loses its earlier rules. Any other field inherits as under class-validator. */
function inherit(all: readonly Metadata[], type: Class): Metadata[] {
  if (all.some(({ context }) => context === OF_ATTRIBUTE))
    return all.filter(({ target }) => target === all.at(-1)?.target);
  const inherited = all.filter(({ target }) => target !== type).map((each) => ({ ...each, inherited: true }));
  return [...all.filter(({ target }) => target === type), ...inherited];
}

/** The rules of these groups. With none asked for, the rules that belong to none. */
export function selectRules(all: readonly Metadata[], groups: readonly string[]): PropertyRules {
  return readRules(
    all.filter(
      (rule) =>
        rule.always ||
        (groups.length > 0 ? rule.groups?.some((group) => groups.includes(group)) : !rule.groups?.length),
    ),
  );
}

/** These rules of one property, whatever their groups. */
export function readRules(all: readonly Metadata[]): PropertyRules {
  const replaced = new Set(all.flatMap(({ inherited, type }) => (inherited ? [] : [type])));
  const chosen = all.filter(({ inherited, type }) => !(inherited && replaced.has(type)));
  const ofType = (type: string): Metadata[] => chosen.filter((rule) => rule.type === type);
  const conditions = ofType(ValidationTypes.CONDITIONAL_VALIDATION);
  const nested = ofType(ValidationTypes.NESTED_VALIDATION);
  return {
    optional: conditions.some(({ name }) => name === 'isOptional'),
    conditions: conditions.filter(({ name }) => name !== 'isOptional').map(({ constraints }) => constraints[0]),
    nested: nested.length > 0,
    checks: [
      ...ofType(ValidationTypes.IS_DEFINED),
      ...ofType(ValidationTypes.CUSTOM_VALIDATION),
      ...nested.slice(0, 1),
    ].map(readRule),
  };
}

/** The `@ValidatorConstraint` classes among the rules, which come from the container. */
export function constraintClasses(all: readonly Metadata[]): Class[] {
  return all.flatMap(({ constraintCls }) =>
    constraintCls && !isWrapper(constraintCls as Class) ? [constraintCls as Class] : [],
  );
}

function readRule(metadata: Metadata): Rule {
  const { propertyName: property, constraints = [], message, context, validateIf: when } = metadata;
  const each = metadata.each === true;
  const common = {
    property,
    targetName: Object(metadata.target).name,
    constraints,
    params: plainArguments(constraints),
    message,
    context,
    each,
    when,
  };
  const type = metadata.constraintCls as (new () => ValidatorConstraintInterface) | undefined;
  if (type === undefined)
    return { ...common, code: metadata.type, async: false, test: holdsObjects, constraint: undefined };

  const options = constraintOptions(type);
  const wrapped = isWrapper(type) ? new type() : undefined;
  const code = options.name || (wrapped ? metadata.type : type.name);
  return {
    ...common,
    code,
    async: options.async === true || type.prototype.validate?.[Symbol.toStringTag] === 'AsyncFunction',
    test:
      wrapped && (isTypeCheck(constraints) || isBuiltIn(metadata, wrapped))
        ? builtInTest(code, wrapped, constraints, each)
        : undefined,
    constraint: wrapped ?? type,
  };
}

/** What `@ValidateNested` asks of the value itself. */
function holdsObjects(value: unknown): boolean {
  return (
    value === undefined ||
    (isObject(value) && (itemsOf(value)?.every((item) => item === undefined || isObject(item)) ?? true))
  );
}

/** A rule's arguments in their positions, with `null` for one that is not plain data. */
function plainArguments(constraints: readonly unknown[]): readonly unknown[] | undefined {
  const params = constraints.map((argument) => (isPlainData(argument, 4) ? argument : null));
  while (params.at(-1) === null) params.pop();
  return params.length > 0 ? Object.freeze(params) : undefined;
}

function isPlainData(value: unknown, depth: number): boolean {
  if (
    typeof value === 'string' ||
    typeof value === 'number' ||
    typeof value === 'boolean' ||
    value === null ||
    isDate(value)
  )
    return true;
  return (
    depth > 0 &&
    (Array.isArray(value) || isPlainObject(value)) &&
    Object.values(value).every((item) => isPlainData(item, depth - 1))
  );
}
