import 'reflect-metadata';
import { Allow } from 'class-validator';
import type { Kind } from '../kind/define';
import { lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { markField } from '../secrets/marks';
import { OF_ATTRIBUTE } from '../validation/metadata';
import { rulesOf } from '../validation/rules';
import { registerAttribute, registeredOn, type Transformer } from './transformer';

// Written as methods, so that a function which names a narrower parameter type fits too.
interface Callbacks<T> {
  test(value: T): boolean;
  compute(raw: Readonly<Record<string, unknown>>): unknown;
}

/** The options of `@Attribute`. */
export interface AttributeOptions<T = unknown> {
  /** It may be left out. It is then no key of the input, and its rules are skipped. */
  readonly optional?: boolean;
  /** Keeps `null`, and skips the rules for it. Without this, `null` counts as left out. */
  readonly nullable?: boolean;
  /** Used when it is left out: a value, or a function of the raw input that is called each time. */
  readonly default?: Callbacks<T>['compute'] | NonNullable<unknown> | null;
  /** Strips the spaces around a text. A text that is then empty counts as left out. */
  readonly trim?: boolean;
  /** Masked in transitions and `console.log`, and left out of JSON. */
  readonly secret?: boolean;
  /** `true` freezes the value itself, `'copy'` a shallow copy of it. */
  readonly freeze?: boolean | 'copy';
  /** A predicate or Kind that the value must meet. */
  readonly accept?: Callbacks<T>['test'] | Kind;
  /** A predicate or Kind that the value must not meet. */
  readonly reject?: Callbacks<T>['test'] | Kind;
  /** The error's message when `accept` or `reject` refuses the value; with neither, that of a `type` error. */
  readonly message?: string | ((name: string) => string);
  /** What it means, for `explain`, JSON Schema and Swagger. */
  readonly description?: string;
  /** A value to show beside the description, as a caller would send it. */
  readonly example?: unknown;
}

export const ATTRIBUTE_OPTIONS: readonly (keyof AttributeOptions)[] = [
  'optional',
  'nullable',
  'default',
  'trim',
  'secret',
  'freeze',
  'accept',
  'reject',
  'message',
  'description',
  'example',
];

/** One `@Attribute`, as it was written. */
export interface Declaration {
  readonly owner: Class;
  readonly name: string;
  readonly type: unknown;
  readonly options: AttributeOptions;
  /** The class of `PartialType`'s making that turned it optional, and so took its default away. */
  readonly partial?: Class;
}

const written = new WeakMap<Class, Declaration[]>();
const byTransformer = new WeakMap<Transformer, Declaration>();

/** Records an attribute, and makes it known to class-transformer, through `convert`, and to class-validator. */
export function declare(declaration: Declaration, convert: Transformer): void {
  const { owner, name, options } = declaration;
  written.set(owner, [...(written.get(owner) ?? []), declaration]);
  byTransformer.set(convert, declaration);
  markField(owner, name, options.secret === true);
  registerAttribute(owner, name, options.secret === true, convert);
  // This rule checks nothing. It keeps a whitelist from stripping the field, and replaces a parent's rules for it.
  Allow({ context: OF_ATTRIBUTE })(owner.prototype, name);
}

/** A class's attributes, the parent's first. One declared again keeps its place. */
export function declarationsOf(type: Class): Map<string, Declaration> {
  const declarations = lineageOf(type).flatMap((owner) => written.get(owner) ?? copiedTo(owner));
  return new Map(declarations.map((each) => [each.name, each]));
}

/** The places where this very class has `@Attribute` more than once. */
export function repeatedAttributes(type: Class): string[] {
  const names = (written.get(type) ?? []).map(({ name }) => name);
  return names.filter((name, index) => names.indexOf(name) < index).map((name) => `${type.name}.${name}`);
}

/** Mapped types, such as Nest's `PartialType`, copy the metadata of the two libraries; the attributes follow it. */
function copiedTo(mapped: Class): Declaration[] {
  const originals = registeredOn(mapped).flatMap((convert) => byTransformer.get(convert) ?? []);
  return originals.map((declaration) => {
    const { owner, name, options } = declaration;
    const conditions = (type: Class): number =>
      rulesOf(type)
        .get(name)
        ?.filter((rule) => rule.type === 'conditionalValidation').length ?? 0;
    markField(mapped, name, options.secret === true);
    return conditions(mapped) > conditions(owner)
      ? { ...declaration, options: { ...options, optional: true, default: undefined }, partial: mapped }
      : declaration;
  });
}

export function designTypeOf(owner: Class, name: string): unknown {
  return Reflect.getMetadata('design:type', owner.prototype, name);
}

/** A member as the class or an ancestor defines it: a method or an accessor. Fields are not found here. */
export function prototypeMember(type: Class, name: string): PropertyDescriptor | undefined {
  return lineageOf(type).reduce<PropertyDescriptor | undefined>(
    (found, owner) => Object.getOwnPropertyDescriptor(owner.prototype, name) ?? found,
    undefined,
  );
}
