import { abandon } from '../kind/abandon';
import { isKind } from '../kind/define';
import { isThenable, type Dictionary } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { applyRules, rulesFor, whenLeftOut } from '../validation/apply';
import type { Property } from '../validation/findings';
import { brokenRule } from '../validation/message';
import { isMisfit } from '../validation/misfit';
import type { PropertyRules, Rule } from '../validation/rules';
import { ObjectChecker } from './check-object';
import { isBlank, type Converter } from './convert';
import { freshDefault } from './copy';
import { frozen } from './freeze';
import { DEFAULT_LIMITS } from './limits';
import { BAD, type Derived, type Reading } from './reading';
import type { Field } from '../attributes/shape';
import { UNREADABLE } from './source';
import { transform } from '../attributes/transformer';
import { hasWords, reword } from './wording';

const ENTITIES = new ObjectChecker([]);

/** All that happens to one field: first `take` for every field of the object, then `check`. */
export class FieldReader {
  private readonly leftOut: PropertyRules | undefined;
  /** Whether a `@Transform` looks at the object around its value. */
  private readonly looksAround: boolean;
  private readonly hasWords: boolean;

  constructor(
    readonly field: Field,
    private readonly convert: Converter,
  ) {
    this.hasWords = hasWords(field);
    this.leftOut = whenLeftOut(field.rules);
    this.looksAround = field.transforms.some((each) => /\bobj\b/.test(String(each)));
  }

  /** Puts the given value on the target. Gives what it put there, `undefined` if it is left out, or `BAD`. */
  take(given: unknown, target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { name, key, index, secret } = this.field;
    const mark = reading.list.length;
    const { inSecret } = reading;
    reading.inSecret ||= secret;
    const value = this.settle(given, target, source, reading);
    reading.inSecret = inSecret;
    if (reading.list.length > mark) {
      if (this.hasWords)
        reword(reading.list.slice(mark), this.field, { value: given, owner: target, property: this.property(reading) });
      reading.nest(mark, key, name, 2 * index + 1);
    }

    if (value !== undefined && value !== BAD) return this.put(value, target, reading);
    if (target === reading.host) target[name] = undefined;
    else if (Object.hasOwn(target, name)) delete target[name];
    return value;
  }

  /** Applies the rules to what `take` gave. */
  check(value: unknown, target: Dictionary, reading: Reading): void {
    const { name, key, index, rules, declared, checksEntity, exemptible } = this.field;
    const due = !declared ? rules : value === undefined ? this.leftOut : value === null ? undefined : rules;
    if (value === BAD || due === undefined || (due.checks.length === 0 && !exemptible)) return;
    const mark = reading.list.length;
    const checks = rulesFor(due, value, target, reading);
    if (checks === undefined) return exemptible ? this.exempt(reading) : undefined;
    if (!(exemptible && this.isMistyped(reading))) applyRules(checks, value, target, this.property(reading), reading);
    if (checksEntity)
      ENTITIES.check(value, undefined, { findings: reading, maxDepth: DEFAULT_LIMITS.depth, ancestors: [] });
    reading.nest(mark, key, name, 2 * index);
  }

  /** Applies the rules to what a getter gives, which may throw at a bad sibling. */
  checkComputed(target: Dictionary, reading: Reading): void {
    const { name, key, index } = this.field;
    let value: unknown = BAD;
    try {
      value = target[name];
    } catch (error) {
      reading.hold(error, { excusable: true });
      reading.nest(reading.list.length - 1, key, name, 2 * index);
    }
    this.check(value, target, reading);
  }

  /** Reports a built-in rule that the value was found to break. */
  report(rule: Rule, value: unknown, target: Dictionary, reading: Reading): void {
    const { name, key, index } = this.field;
    reading.add(brokenRule({ rule, value, owner: target, property: this.property(reading) }));
    reading.nest(reading.list.length - 1, key, name, 2 * index);
  }

  private put(value: unknown, target: Dictionary, reading: Reading): unknown {
    const { name, key, index, place } = this.field;
    try {
      return (target[name] = value);
    } catch (error) {
      reading.threw(error, place, 'its setter');
      reading.nest(reading.list.length - 1, key, name, 2 * index + 1);
      return BAD;
    }
  }

  /** `@ValidateIf` can be asked only once the object is filled, when the rules inside the value have run. */
  private exempt(reading: Reading): void {
    const { name } = this.field;
    if (reading.isFull) return;
    reading.withdraw(reading.start, ({ property, fault }) => property === name && fault?.code !== 'unknown');
  }

  private isMistyped({ list, start }: Reading): boolean {
    return list.slice(start).some(({ property, fault }) => property === this.field.name && fault?.code === 'type');
  }

  private property({ inSecret }: Reading): Property {
    return inSecret ? { ...this.field, secret: true } : this.field;
  }

  private settle(given: unknown, target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { field } = this;
    if (given === UNREADABLE) return reading.fail('type', 'could not be read');
    if (given !== undefined) reading.count(1);

    if (field.transforms.length === 0 || !reading.raw || (given === undefined && !field.exposed))
      return this.interpret(given, target, source, reading);

    const value = this.transform(given, source, reading);
    if (value === BAD) return BAD;
    const { transformed } = reading;
    reading.transformed ||= value !== given;
    const converted = this.interpret(value, target, source, reading);
    reading.transformed = transformed;
    return converted;
  }

  private transform(given: unknown, source: Dictionary, reading: Reading): unknown {
    const { transforms, name, place, declared, rules } = this.field;
    if (this.looksAround && reading.isOutermost)
      (reading.derived ??= []).push({ name, source, derive: (from) => transform(transforms, given, name, from) });
    try {
      return transform(transforms, given, name, source);
    } catch (error) {
      // A transform that was written for a value has no say about there being none.
      const isAbsent = (given === undefined || given === null) && (declared || rules.optional);
      return isAbsent && isMisfit(error) ? given : reading.threw(error, place);
    }
  }

  private interpret(value: unknown, target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { field } = this;
    if (typeof value === 'string') {
      if (isBlank(value, field.type, field.trim)) value = field.nullable ? null : undefined;
      else if (field.trim) value = value.trim();
    }
    if (value === null && (field.nullable || !field.declared)) return null;
    if (value === undefined || value === null) return this.fallback(target, source, reading);
    return this.admit(this.convert(value, reading, source, target), reading);
  }

  /** The value of a field that was left out. */
  private fallback(target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { name, declared, optional, nullable, options, keepsInitial } = this.field;
    const initial = keepsInitial && Object.hasOwn(target, name) ? target[name] : undefined;
    if (!declared) return initial;

    const { default: written = initial } = options;
    const value =
      typeof options.default === 'function'
        ? this.compute(options.default as Derived['derive'], source, reading)
        : freshDefault(written);
    if (value === BAD) return BAD;
    if (value === null && nullable) return null;
    if (value === undefined || value === null) return optional ? undefined : reading.fail('required', 'is required');

    const { raw } = reading;
    reading.raw = false;
    const converted = this.convert(value, reading, source, target);
    reading.raw = raw;
    return this.admit(converted, reading);
  }

  private compute(derive: Derived['derive'], source: Dictionary, reading: Reading): unknown {
    if (derive.length > 0 && reading.isOutermost)
      (reading.derived ??= []).push({ name: this.field.name, source, derive });
    let value: unknown;
    try {
      value = derive(source);
    } catch (error) {
      return (reading.hold(error, { excusable: derive.length > 0 }), BAD);
    }
    return this.sync(value, 'default');
  }

  /** The options that apply to a converted value. */
  private admit(value: unknown, reading: Reading): unknown {
    const { key, options } = this.field;
    const { accept, reject, message, freeze } = options;
    if (value === BAD) return BAD;

    if ((accept && !this.meets(accept, value, 'accept')) || (reject && this.meets(reject, value, 'reject'))) {
      if (message === undefined)
        return reading.fail(
          'rejected',
          isKind(accept) && !accept.is(value) ? `must be of kind ${accept.name}` : 'is not allowed',
        );
      reading.add({ code: 'rejected', message: typeof message === 'string' ? message : message(key) });
      return BAD;
    }
    try {
      if (!freeze || value === undefined || value === null) return value;
      return (
        frozen(value, freeze, this.field.place) ?? reading.fail('type', 'has private fields, so it cannot be copied')
      );
    } catch {
      return reading.fail('type', 'could not be read');
    }
  }

  private meets(test: NonNullable<Field['options']['accept']>, value: unknown, option: string): boolean {
    return isKind(test) ? test.is(value) : Boolean(this.sync(test(value), option));
  }

  private sync(answer: unknown, option: string): unknown {
    if (!isThenable(answer) || (option === 'default' && this.field.type.form === 'reference')) return answer;
    abandon(answer);
    throw new DefinitionError(
      `${this.field.place}: "${option}" returned a promise. Move async work into a step or a @Validate.`,
    );
  }
}
