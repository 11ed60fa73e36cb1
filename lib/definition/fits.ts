// Each of these is `unknown` when a decorator fits its member, and otherwise the advice that the compiler prints.
import type { IfPublic, IsReadonly, ValueOf } from '../attributes/types';
import type { AnyFunction, Fix, IsAny, IsStrict } from '../kind/types';
import type { Ending, ReservedType } from '../outcome/ending';
import type { StandardSchema } from '../validation/standard-schema';
import type { InnerOf, ReturnOf, runs, ValuesFit } from './contract';
import type { Grant, Refusal } from './grant';
import type { Answer } from './grant-types';
import type { OutputOf } from './result-types';

type Unnamed<T> = [T] extends [never] ? true : false;
type FieldHolds<Field, Type> =
  Unnamed<Type> extends true
    ? unknown
    : [ValueOf<Type>] extends [Field]
      ? unknown
      : Fix<'the class given to the decorator disagrees with the type of the field'>;
type IsMethod<Owner, Key extends keyof Owner> =
  IsReadonly<Owner, Key> extends true ? Fix<'write this member as a method'> : unknown;

type Answers<R> =
  IsAny<R> extends true
    ? unknown
    : [R] extends [Answer]
      ? unknown
      : Fix<'a pre-condition must return a boolean, a grant() or a refuse()'>;

type PreConditionFits<Owner, Key extends keyof Owner, Type, M = Owner[Key]> = Key extends ReservedType
  ? Fix<'this name is reserved: give the pre-condition another'>
  : IsAny<M> extends true
    ? unknown
    : [M] extends [AnyFunction]
      ? Answers<ReturnOf<M>> & IsMethod<Owner, Key>
      : [M] extends [{ satisfied: AnyFunction }]
        ? Answers<ReturnOf<M>> & FieldHolds<M, Type>
        : Fix<'a pre-condition is a method, or a field whose class has satisfied()'>;

type Returns<R> = unknown extends R
  ? unknown
  : [Extract<R, Answer>] extends [never]
    ? string extends Extract<R, Ending>['type']
      ? Fix<'the type of an ending must be a string literal: remove the annotation that widens it'>
      : [undefined, IsStrict] extends [R, true]
        ? [Exclude<R, Ending | void>] extends [never]
          ? unknown
          : Fix<'a step cannot return a value or undefined: return null or a failure() for a miss'>
        : unknown
    : [Extract<R, Grant<unknown> | Refusal<unknown>>] extends [never]
      ? Fix<"a step cannot return a bare boolean: write success('ok', flag), or failure('why') to refuse">
      : Fix<'grant() and refuse() are for pre-conditions: a step returns a value or a failure()'>;

type Runs<M, Type> =
  Unnamed<Type> extends true
    ? Fix<'name the use case: @Step(Other) other!: Runner<Other>'>
    : [ValueOf<Type>] extends [InnerOf<M>]
      ? unknown
      : Fix<'the use case given to @Step is not the one in Runner<…>'>;

type StepFits<Owner, Key extends keyof Owner, Type, With, M = Owner[Key]> =
  IsAny<M> extends true
    ? unknown
    : typeof runs extends keyof M
      ? Runs<M, Type> & ValuesFit<InnerOf<M>, With>
      : [M] extends [AnyFunction]
        ? Returns<ReturnOf<M>> & IsMethod<Owner, Key>
        : [M] extends [{ satisfied: AnyFunction }]
          ? Fix<'a class with satisfied() is a pre-condition: use @PreCondition, or split the class'>
          : [M] extends [{ execute: AnyFunction }]
            ? Returns<ReturnOf<M>> & FieldHolds<M, Type>
            : Fix<'a step is a method, a field whose class has execute(), or a field of type Runner<OtherUseCase>'>;

type InputFits<Field, Source> = Source extends readonly [infer Item]
  ? unknown extends Field
    ? unknown
    : [Field] extends [readonly (infer Held)[]]
      ? ItemFits<Held, Item>
      : Fix<'the input is a list: give the field a list type'>
  : ItemFits<Field, Source>;

type ItemFits<Field, Source> = Source extends abstract new (...args: never[]) => unknown
  ? FieldHolds<Field, Source>
  : Source extends StandardSchema<unknown, infer Output>
    ? [Output] extends [Field]
      ? unknown
      : Fix<'the output of the schema disagrees with the type of the field'>
    : FieldHolds<Field, Source>;

type OutputFits<Field, Source> = [OutputOf<Source>] extends [Field]
  ? unknown
  : [ValueOf<Source>] extends [Field]
    ? Fix<'an output is plain data, which has no methods: give the field the type DataOf<TheClass>'>
    : Fix<'what is given to @Output disagrees with the type of the field'>;

/** What `@PreCondition` returns: it fits only a public member that answers with a boolean, a grant or a refusal. */
export type PreConditionDecorator<Type> = <Owner, Key extends string>(
  target: Owner,
  key: Key & IfPublic<Owner, Key, PreConditionFits<Owner, Key & keyof Owner, Type>>,
  descriptor?: PropertyDescriptor,
) => void;

/** What `@Step` returns: it fits only a public member whose endings the compiler can read. */
export type StepDecorator<Type, With = unknown> = <Owner, Key extends string>(
  target: Owner,
  key: Key & IfPublic<Owner, Key, StepFits<Owner, Key & keyof Owner, Type, With>>,
  descriptor?: PropertyDescriptor,
) => void;

/** What `@Input` returns: it fits only a public field named `input`. */
export type InputDecorator<Source> = <Owner, Key extends string>(
  target: Owner,
  key: Key &
    (string extends Key
      ? IfPublic<Owner, Key, unknown>
      : Key extends 'input'
        ? IfPublic<Owner, Key, Unnamed<Source> extends true ? unknown : InputFits<Owner[Key & keyof Owner], Source>>
        : Fix<'the field that has @Input must be named "input"'>),
) => void;

/** What `@Output` returns: it fits only a public field named `result`. */
export type OutputDecorator<Source> = <Owner, Key extends string>(
  target: Owner,
  key: Key &
    (string extends Key
      ? IfPublic<Owner, Key, unknown>
      : Key extends 'result'
        ? IfPublic<Owner, Key, OutputFits<Owner[Key & keyof Owner], Source>>
        : Fix<'the field that has @Output must be named "result"'>),
) => void;
