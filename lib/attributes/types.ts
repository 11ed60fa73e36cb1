import type { ClassLike, InstanceOf, Kind } from '../kind/kind';
import type { AnyFunction, Class, Fix, IsAny, IsStrict } from '../kind/types';
import type { AttributeOptions } from './declarations';

declare const defaulted: unique symbol;

/** Types only: marks a value object, whose getters cannot be told from its attributes. */
export declare const valueObject: unique symbol;

/** The mark that `Default` puts on a type. */
export interface Defaulted {
  /** Types only. */
  readonly [defaulted]?: true;
}

/**
 * Marks an attribute that has a default, so that typed callers may leave it out.
 *
 * @example
 * @Attribute(Kind.Integer, { default: 20 }) readonly limit!: Default<number>;
 */
export type Default<T> = T extends null | undefined ? T : T & Defaulted;

/** What `@Attribute` accepts as a type: a class, a Kind, `() => Class`, or a list of one of these. */
export type AttributeType = ClassLike | Kind | readonly [AttributeType];

/** The value that an attribute of this type holds. */
export type ValueOf<T> = T extends { readonly is: (value: unknown) => value is infer V; readonly orNull: unknown }
  ? V
  : T extends readonly [infer Item]
    ? ValueOf<Item>[]
    : T extends Class | BigIntConstructor | SymbolConstructor
      ? InstanceOf<T>
      : T extends () => infer Lazy
        ? ValueOf<Lazy>
        : InstanceOf<T>;

type Binary = ArrayBufferView | ArrayBuffer;
type Opaque =
  AnyFunction | RegExp | Error | Binary | PromiseLike<unknown> | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

/** The forms in which a caller may send a value. */
export type Wire<V> = unknown extends V
  ? V
  : V extends number | Date
    ? V | string
    : V extends bigint
      ? V | number | string
      : V extends boolean
        ? V | string | 0 | 1
        : V extends string | symbol | Opaque | null | undefined
          ? V
          : V extends readonly (infer Item)[]
            ? readonly Wire<Item>[] | Wire<Item>
            : typeof valueObject extends keyof V
              ? V | Partial<WireObject<DataOf<V>>>
              : V | WireObject<DataOf<V>>;

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** A method cannot be `readonly`, so a readonly function is an attribute. */
export type IsReadonly<T, K extends keyof T> = Same<Pick<T, K>, Readonly<Pick<T, K>>>;

type IsMethod<T, K extends keyof T> =
  IsAny<T[K]> extends true ? false : T[K] extends AnyFunction ? (IsReadonly<T, K> extends true ? false : true) : false;

/** An object without its methods. */
export type DataOf<T> = { [K in keyof T as K extends symbol ? never : IsMethod<T, K> extends true ? never : K]: T[K] };

type MayBeLeftOut<T, K extends keyof T> =
  IsAny<T[K]> extends true
    ? true
    : typeof defaulted extends keyof NonNullable<T[K]>
      ? true
      : undefined extends T[K]
        ? true
        : false;

export type Flat<T> = { [K in keyof T]: T[K] } & unknown;

/** The forms in which a caller may send these attributes. */
export type WireObject<T> = Flat<
  { readonly [K in keyof T as MayBeLeftOut<T, K> extends true ? never : K]: Wire<T[K]> } & {
    readonly [K in keyof T as MayBeLeftOut<T, K> extends true ? K : never]?: Wire<T[K]> | null | undefined;
  }
>;

/** `unknown` when the member is public, else advice. */
export type IfPublic<Owner, Key, Then> = string extends Key
  ? Fix<'set "experimentalDecorators": true in tsconfig.json'>
  : Key extends keyof Owner
    ? Then
    : Fix<'a decorated member must be public: remove "private" or "protected"'>;

/** Kinds such as `Kind.Map` say nothing of the contents, which the field is then free to name. */
type Container = AnyFunction | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | PromiseLike<unknown> | Class;
type ReadOnly<V> = V extends unknown[]
  ? readonly unknown[]
  : V extends Map<unknown, unknown>
    ? ReadonlyMap<unknown, unknown>
    : V extends Set<unknown>
      ? ReadonlySet<unknown>
      : V;
type Holds<Field, Value> = [Value] extends [Field]
  ? true
  : (
        [Value] extends [Container]
          ? true
          : unknown[] extends Value
            ? [Value] extends [unknown[]]
              ? true
              : false
            : false
      ) extends true
    ? [NonNullable<Field>] extends [ReadOnly<Value>]
      ? true
      : false
    : false;

type Has<Options, Key extends string> = Options extends Record<Key, true> ? true : false;
type HasDefault<Options> = 'default' extends keyof Options ? true : false;

/** `unknown` when the decorator agrees with its field, else advice. */
export type Agrees<Field, Type, Options> = [Exclude<keyof Options, keyof AttributeOptions>] extends [never]
  ? unknown extends Field
    ? unknown
    : ([Type] extends [never] ? true : Holds<Field, ValueOf<Type>>) extends false
      ? Fix<'the type given to @Attribute disagrees with the type of the field: change one of them'>
      : IsStrict extends true
        ? AgreesOnAbsence<Field, Options> & AgreesOnNull<Field, Options>
        : unknown
  : Fix<`@Attribute has no option "${Exclude<keyof Options, keyof AttributeOptions> & string}"`>;

type AgreesOnAbsence<Field, Options> =
  HasDefault<Options> extends true
    ? unknown
    : undefined extends Field
      ? Has<Options, 'optional'> extends true
        ? unknown
        : Fix<'the field is optional: add { optional: true } to @Attribute, or remove the "?"'>
      : Has<Options, 'optional'> extends true
        ? Fix<'the attribute is optional: add a "?" to the field'>
        : unknown;

type AgreesOnNull<Field, Options> = null extends Field
  ? Has<Options, 'nullable'> extends true
    ? unknown
    : Fix<'the field can be null: add { nullable: true } to @Attribute, or remove "| null"'>
  : Has<Options, 'nullable'> extends true
    ? Fix<'the attribute is nullable: add "| null" to the field'>
    : unknown;

type NotMistakenForMethod<Owner, Key extends keyof Owner> =
  IsMethod<Owner, Key> extends true
    ? Fix<'@Attribute goes on a field; one that holds a function must be readonly'>
    : unknown;

/** What `@Attribute` returns: it fits only a public field that agrees with it. */
export type AttributeDecorator<Type, Options> = <Owner, Key extends string>(
  target: Owner,
  key: Key &
    IfPublic<
      Owner,
      Key,
      Agrees<Owner[Key & keyof Owner], Type, Options> & NotMistakenForMethod<Owner, Key & keyof Owner>
    >,
) => void;
