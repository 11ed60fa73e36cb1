import { isKind, partsOf } from '../kind/define';
import { classOf, isConstructor, isPlainObject, sortOf } from '../kind/guards';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { oneOf, SCALARS, type Scalar } from '../scalars/scalars';
import { demandOf, type Demand } from '../validation/demands';
import { rulesOf, type PropertyRules, type Rule } from '../validation/rules';
import { declarationsOf, designTypeOf, type Declaration } from './declarations';
import { initialValueOf } from './initialisers';
import type { TypeDecoration } from './transformer';

/** What an attribute takes, however its type was written. */
export type ValueType = Scalar | List | Nested | Reference;

export interface List {
  readonly form: 'list';
  readonly item: ValueType;
  /** `'asGiven'` keeps a single value single: the emitted type of a union, or none, does not say which is wanted. */
  readonly as: 'array' | 'set' | 'map' | 'asGiven';
  /** A DTO's `@Type` names only the innermost item. Its rules tell what may stand around that. */
  readonly around?: Around;
}

interface Around {
  /** Which lists may stand inside the list. */
  readonly lists: 'any' | 'filled' | 'none';
  /** Which objects are read by key, as a `Record` of items: each takes in those before it. */
  readonly records: 'none' | 'byIds' | 'byNames' | 'all';
  /** Under `@IsObject`, not even the keys 0 to n-1 make a list. */
  readonly isObject: boolean;
}

export interface Nested {
  readonly form: 'nested';
  readonly type: Class;
  /** The `@Type` that picks a class for each value, by a discriminator or by a function. */
  readonly choice: TypeDecoration | undefined;
}

/** Taken as it is, if it is of the kind. */
export interface Reference {
  readonly form: 'reference';
  readonly kind: Kind;
  /** A DTO's list whose items have no known type: one value counts as a list of one. */
  readonly many?: boolean;
  /** Why the type cannot be known. Only the two libraries, under `pipe`, can read such a field. */
  readonly fault?: string;
}

const ANYTHING: Reference = { form: 'reference', kind: Kind.Any };
const MANY: Reference = { ...ANYTHING, many: true };
const COLLECTIONS = new Map<unknown, List['as']>([
  [Array, 'array'],
  [Set, 'set'],
  [Map, 'map'],
]);

/** All that is written on a property. */
export interface Clues {
  readonly owner: Class;
  readonly name: string;
  readonly declaration: Declaration | undefined;
  readonly decoration: TypeDecoration | undefined;
  /** Those of every group. */
  readonly rules: PropertyRules;
}

export function valueTypeOf(clues: Clues): ValueType {
  const { owner, name, declaration, decoration } = clues;
  const emitted = designTypeOf(owner, name) ?? (declaration && designTypeOf(declaration.owner, name));
  const written = declaration?.type;
  if (written !== undefined && !(decoration && COLLECTIONS.has(written))) return read(written, clues);
  if (decoration?.typeFunction) return ofDecoration(namedBy(decoration), written ?? emitted, clues);

  const known = isConstructor(emitted) && emitted !== Object && emitted !== Array ? read(emitted, clues) : undefined;
  if (declaration)
    return known ?? read(typeOfValue(plainDefault(declaration) ?? initialValueOf(owner, name)) ?? emitted, clues);
  // In `@IsDateString() from: Date`, no converted value could pass: the rule is right, and the field's type is not.
  if (known) {
    const isOther =
      known.form === 'scalar' ? demands(clues, 'list') || demands(clues, 'object') : demands(clues, 'text');
    return isOther || ruleAgainst(known, clues.rules.checks) || isPlainData(known, clues) ? ANYTHING : known;
  }
  if (validatesNested(clues)) return unknowable(clues, 'Add @Type(() => TheClass) beside @ValidateNested().');
  const isList = demands(clues, 'list') && clues.rules.checks.some(({ each }) => each);
  return emitted === Array || isList ? MANY : ANYTHING;
}

function ofDecoration(named: unknown, emitted: unknown, clues: Clues): ValueType {
  const { declaration, rules } = clues;
  const unsaid = !declaration && (emitted === undefined || emitted === Object);
  const as =
    COLLECTIONS.get(emitted) ??
    (rules.checks.some(({ code }) => code === 'isArray') ? 'array' : unsaid ? 'asGiven' : undefined);
  const item = read(named, clues);
  // class-transformer leaves a text alone, so `@IsMongoId() @Type(() => ObjectId)` takes one.
  const asksForText =
    item.form === 'nested' && !declaration && !rules.nested && demands(clues, 'text', as !== undefined);
  if (item === ANYTHING || asksForText) return as === 'array' && !declaration ? MANY : ANYTHING;
  if (as === undefined || (item.form === 'reference' && (item.fault || COLLECTIONS.has(named)))) return item;
  return { form: 'list', item, as, ...(!declaration && { around: aroundOf(item, clues) }) };
}

function aroundOf(item: ValueType, clues: Clues): Around {
  const [isList, isObject] = [demands(clues, 'list'), demands(clues, 'object')];
  const nesting = clues.rules.checks.find(({ code }) => code === 'nestedValidation');
  if (item.form !== 'nested') return { lists: 'any', isObject, records: isObject ? 'all' : 'byIds' };

  const ofItems = clues.rules.checks.filter(({ each }) => each).map(demandOf);
  const lists = ofItems.includes('list') ? 'any' : isList || ofItems.includes('object') ? 'none' : 'filled';
  // `@ValidateNested()` without `each` says that the object is one item, whose rules a record would get round.
  if (nesting?.each === false) return { lists, isObject, records: isObject ? 'none' : 'byIds' };
  return { lists, isObject, records: isObject && nesting ? 'all' : 'byNames' };
}

function demands({ rules }: Clues, demand: Demand, orOfItems = false): boolean {
  return rules.checks.some((rule) => (orOfItems || !rule.each) && demandOf(rule) === demand);
}

/** `@IsObject()` asks for an object and no more, so a class that Casework would not build only describes the data. */
function isPlainData(type: ValueType, { rules }: Clues): boolean {
  const isOwnClass = type.form === 'reference' && !Object.values(Kind).includes(type.kind as never);
  return isOwnClass && rules.checks.some(({ code, each }) => code === 'isObject' && !each);
}

const DEMAND_MET: Record<Scalar['name'], Demand | undefined> = {
  string: 'text',
  number: 'number',
  integer: 'number',
  bigint: undefined,
  boolean: 'boolean',
  date: 'date',
  oneOf: undefined,
};

/** A rule that no value of this type can meet. */
export function ruleAgainst(type: ValueType, rules: readonly Rule[]): Rule | undefined {
  if (type.form === 'list') {
    const ofItems = rules.filter(({ each }) => each);
    return type.item.form === 'list' ? undefined : ruleAgainst(type.item, ofItems);
  }
  if (type.form !== 'scalar' || type.name === 'oneOf') return undefined;
  const scalarDemands: unknown[] = ['text', 'number', 'boolean', 'date'];
  return rules.find((rule) => scalarDemands.includes(demandOf(rule)) && demandOf(rule) !== DEMAND_MET[type.name]);
}

function read(type: unknown, clues: Clues): ValueType {
  if (isKind(type)) return ofKind(type);
  if (Array.isArray(type) && type.length === 1) return { form: 'list', item: read(type[0], clues), as: 'array' };
  if (typeof type === 'function' && !isConstructor(type)) return read(type(), clues);
  if ((type === Object || type === Array) && clues.decoration && !clues.declaration?.type) return ANYTHING;
  if (type === Array) return unknowable(clues, 'Name the items, as in @Attribute([String]).');
  if (type === Object || type === undefined) {
    return unknowable(
      clues,
      'Name it, as in @Attribute(String). Write () => TheClass across an import cycle, and Kind.Object or Kind.Any for free-form data.',
    );
  }
  if (!isConstructor(type))
    return unknowable(clues, `${sortOf(type)} is no type: use a class, a Kind, or [Type] for a list.`);

  const kind = Kind.of(type);
  const { decoration } = clues;
  const isBuiltIn = Object.values(Kind).includes(kind as never) || /\[native code]|^function Buffer/.test(String(type));
  const named = decoration?.typeFunction ? namedBy(decoration) === type : decoration !== undefined;
  if (isBuiltIn || !(named || declarationsOf(type).size > 0 || (validatesNested(clues) && rulesOf(type).size > 0)))
    return ofKind(kind);
  const chooses = named && (decoration?.options?.discriminator || decoration?.typeFunction?.length);
  return { form: 'nested', type, choice: chooses ? decoration : undefined };
}

function ofKind(kind: Kind): ValueType {
  const { item, values } = partsOf(kind);
  if (item) return { form: 'list', item: ofKind(item), as: 'array' };
  return values ? oneOf(values) : (SCALARS.get(kind) ?? { form: 'reference', kind });
}

/** A class that stands for whatever a `@Type` picks, when it names none in advance. */
class Chosen {}

function namedBy({ typeFunction, options }: TypeDecoration): unknown {
  const type: unknown = typeFunction.length === 0 ? typeFunction() : Chosen;
  return options?.discriminator && type === Object ? Chosen : type;
}

function validatesNested({ rules, declaration }: Clues): boolean {
  return declaration === undefined && rules.nested;
}

function plainDefault({ options }: Declaration): unknown {
  return typeof options.default === 'function' ? undefined : options.default;
}

function typeOfValue(value: unknown): unknown {
  if (value === undefined || value === null || isPlainObject(value)) return undefined;
  if (!Array.isArray(value)) return classOf(Object(value));
  const [only, ...others] = new Set(value.map(typeOfValue));
  return only === undefined || others.length > 0 ? Array : [only];
}

function unknowable({ owner, name, declaration }: Clues, fix: string): Reference {
  const fault = `${owner.name}.${name}: its type cannot be known. ${fix}`;
  if (declaration) throw new DefinitionError(fault);
  return { ...ANYTHING, fault };
}

/** The classes that a value of this type may be built as, as far as they are known in advance. */
export function nestedClassesOf(type: ValueType): Class[] {
  if (type.form === 'list') return nestedClassesOf(type.item);
  if (type.form !== 'nested') return [];
  return [type.type, ...(type.choice?.options?.discriminator?.subTypes.map(({ value }) => value) ?? [])];
}
