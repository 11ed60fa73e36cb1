import { assertCalled, assertLegacyDecorator, placeOf } from '../attributes/placement';
import { isPlainObject } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { warn } from '../outcome/warning';
import type { StandardSchema } from '../validation/standard-schema';
import { Attributes } from '../value-objects/value-object';
import { makeInjectable } from './constructors';
import type { InputDecorator, OutputDecorator, PreConditionDecorator, StepDecorator } from './fits';
import type { InputOptions } from './input-options';
import type { StepOptions, UseCaseOptions, Validator } from './options';
import { memberRecordOf, recordUseCase, type Mark } from './records';
import { strayMember } from './warnings/ignored-checks';
import type { OutputSource } from './result-types';

/** A class, or `() => Class` to break an import cycle. */
type ClassOrThunk = Class | (() => Class);
type InputSource = ClassOrThunk | StandardSchema;

/**
 * Makes a class a use case, and injectable. The compiler reads its contract from the public members,
 * so keep dependencies, helpers and state private.
 *
 * @example
 * @UseCase({ transaction: true })
 * class PlaceOrder { … }
 */
export function UseCase(options: UseCaseOptions = {}): (target: Class) => void {
  if (typeof options === 'function')
    throw new DefinitionError(`${(options as Class).name}: write @UseCase() with its parentheses.`);
  return (target: Class, key?: unknown) => {
    assertLegacyDecorator('@UseCase', key);
    if (key !== undefined || typeof target !== 'function') {
      const owner = typeof target === 'function' ? target : Object(target).constructor;
      throw new DefinitionError(
        `${owner.name}.${String(key)}: @UseCase cannot stand on a member. Move it to the class.`,
      );
    }
    recordUseCase(target, options);
    makeInjectable(target);
  };
}

/**
 * In place of attributes, takes the input as a separate class, an existing DTO or a Standard Schema.
 * `[TheClass]` takes an input that is a list.
 *
 * @example
 * @Input(SignUpDto, { pipe: true, secret: ['password'] }) readonly input!: SignUpDto;
 */
export function Input<Source extends InputSource | readonly [InputSource] = never>(
  source?: Source,
  options?: InputOptions,
): InputDecorator<Source>;
export function Input(...args: unknown[]): unknown {
  return mark('@Input', args);
}

/**
 * Declares what a success holds. Its value is read through the class or schema into plain data that has
 * the declared keys and no others. A value that does not fit throws an `OutputError`, before the commit.
 *
 * @example
 * @Output(ArticleView) readonly result!: ArticleView;
 */
export function Output<const Source extends OutputSource>(source: Source): OutputDecorator<Source>;
export function Output(...args: unknown[]): unknown {
  return mark('@Output', args);
}

/**
 * A question that must be answered with `true` or a `grant` before the input's faults are reported or any step runs.
 * It is a method, or a field whose class has `satisfied`. The member's name is the type of the ending.
 *
 * @example
 * @PreCondition() userRequired(_input: unknown, { user }: Caller) { return user !== undefined; }
 */
export function PreCondition<Type extends ClassOrThunk = never>(type?: Type): PreConditionDecorator<Type>;
export function PreCondition(...args: unknown[]): unknown {
  return mark('@PreCondition', args);
}

/**
 * One step: a method, a field whose class has `execute`, or another use case. Steps run in the order written,
 * and each is fed the last value that a step returned.
 *
 * @example
 * @Step({ undo: 'refund' }) charge(order: Order) { return this.payments.charge(order); }
 * @Step(SendReceipt) receipt!: Runner<SendReceipt>;
 */
export function Step<Type extends ClassOrThunk, const With extends object = object>(
  type: Type,
  options?: StepOptions & { readonly with?: With },
): StepDecorator<Type, With>;
export function Step(options?: StepOptions): StepDecorator<never>;
export function Step(...args: unknown[]): unknown {
  return mark('@Step', args.length === 1 && isPlainObject(args[0]) ? [undefined, args[0]] : args);
}

/**
 * Checks what a step is about to receive. The first validator that finds faults ends the call as `validationFailed`.
 * With no argument, the value is held to its own rules. class-validator exports a different `Validate`.
 *
 * @example
 * @Validate(PublishableArticle, TitleIsUnique)
 * @Step() publish(article: Article) { … }
 */
export function Validate(
  ...validators: readonly Validator[]
): (target: object, key: string, descriptor?: PropertyDescriptor) => void {
  assertCalled('@Validate', validators);
  return (...place) => {
    const { owner, name } = placeOf('@Validate', place);
    // A value object may never meet an engine, which would otherwise find this.
    if (owner.prototype instanceof Attributes && !Object.hasOwn(owner.prototype, name))
      warn(owner, { code: 'ignoredCheck', message: strayMember(owner, name, '@Validate') });
    // Decorators are applied from the bottom up, and validators run from the top down.
    memberRecordOf(owner, name).validators.unshift(...(validators.length > 0 ? validators : [{ groups: [] }]));
  };
}

function mark(decorator: Mark['decorator'], args: readonly unknown[]): (...place: unknown[]) => void {
  assertCalled(decorator, args);
  const [argument, options = {}] = args as [unknown, StepOptions?];
  const surplus = args.length > (decorator === '@PreCondition' || !isPlainObject(options) ? 1 : 2);
  return (...place) => {
    const { owner, name } = placeOf(decorator, place);
    memberRecordOf(owner, name).marks.push({ decorator, owner, argument, options, surplus });
  };
}
