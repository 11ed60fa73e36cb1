import { isKind, partsOf } from '../kind/define';
import { classOf, isConstructor, isPlainObject, sortOf } from '../kind/guards';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import type { Metadata } from '../validation/metadata';
import { rulesOf } from '../validation/rules';
import { declarationsOf, designTypeOf, type Declaration } from './declarations';
import { initialValueOf } from './initialisers';
import { oneOf, SCALARS, type Scalar } from '../scalars/scalars';
import type { TypeDecoration } from './transformer';

/** What an attribute takes, however its type was written. */
export type ValueType = Scalar | List | Nested | Reference;

export interface List {
  readonly form: 'list';
  readonly item: ValueType;
  /** `'asGiven'` keeps a single value single: a DTO compiled without metadata does not say which it wants. */
  readonly as: 'array' | 'set' | 'map' | 'asGiven';
  /** A DTO's `@Type` names only the innermost item, so its lists may stand inside lists. */
  readonly anyDepth?: boolean;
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
}

const ANYTHING: Reference = { form: 'reference', kind: Kind.Any };
const TEXT_RULES = /^(is(Date|Number|Boolean)?String|isIso8601|isRFC3339|isDecimal|isUuid|isMongoId)$/;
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
  readonly rules: readonly Metadata[];
}

export function valueTypeOf(clues: Clues): ValueType {
  const { owner, name, declaration, decoration, rules } = clues;
  const emitted = designTypeOf(owner, name) ?? (declaration && designTypeOf(declaration.owner, name));
  const written = declaration?.type;
  if (written !== undefined && !(decoration && COLLECTIONS.has(written))) return read(written, clues);

  if (decoration?.typeFunction) {
    const item = read(namedBy(decoration), clues);
    const manyByRule = rules.some((rule) => rule.name === 'isArray');
    const unsaid = emitted === undefined || emitted === Object;
    const as =
      COLLECTIONS.get(written ?? emitted) ?? (manyByRule ? 'array' : unsaid && !declaration ? 'asGiven' : undefined);
    const isCollection = item.form === 'reference' && (item === ANYTHING || COLLECTIONS.has(namedBy(decoration)));
    return as && !isCollection ? { form: 'list', item, as, anyDepth: !declaration } : item;
  }
  // In `@IsDateString() from: Date`, no converted value could pass: the rule is right, and the field's type is not.
  if (!declaration && emitted !== String && rules.some((rule) => TEXT_RULES.test(rule.name ?? ''))) return ANYTHING;
  if (isConstructor(emitted) && emitted !== Object && emitted !== Array) return read(emitted, clues);
  if (declaration) return read(typeOfValue(plainDefault(declaration) ?? initialValueOf(owner, name)) ?? emitted, clues);
  return validatesNested(clues) ? unknowable(clues, 'Add @Type(() => TheClass) beside @ValidateNested().') : ANYTHING;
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
  return declaration === undefined && rules.some(({ type }) => type === 'nestedValidation');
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

function unknowable({ owner, name }: Clues, fix: string): never {
  throw new DefinitionError(`${owner.name}.${name}: its type cannot be known. ${fix}`);
}

/** The classes that a value of this type may be built as, as far as they are known in advance. */
export function nestedClassesOf(type: ValueType): Class[] {
  if (type.form === 'list') return nestedClassesOf(type.item);
  if (type.form !== 'nested') return [];
  return [type.type, ...(type.choice?.options?.discriminator?.subTypes.map(({ value }) => value) ?? [])];
}
