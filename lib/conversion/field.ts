import { abandon } from '../kind/abandon';
import { isKind } from '../kind/define';
import { isThenable, type Dictionary } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { applyRules } from '../validation/apply';
import type { Property } from '../validation/findings';
import { brokenRule } from '../validation/message';
import type { Rule } from '../validation/rules';
import { ObjectChecker } from './check-object';
import { isBlank, type Converter } from './convert';
import { freshDefault } from './copy';
import { frozen } from './freeze';
import { DEFAULT_LIMITS } from './limits';
import { BAD, type Reading } from './reading';
import type { Field } from '../attributes/shape';
import { UNREADABLE } from './source';
import { transform } from '../attributes/transformer';

const ENTITIES = new ObjectChecker([]);

/** All that happens to one field: first `take` for every field of the object, then `check`. */
export class FieldReader {
  constructor(
    readonly field: Field,
    private readonly convert: Converter,
  ) {}

  /** Puts the given value on the target. Gives what it put there, `undefined` if it is left out, or `BAD`. */
  take(given: unknown, target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { name, key, index, secret } = this.field;
    const mark = reading.list.length;
    const { inSecret } = reading;
    reading.inSecret ||= secret;
    const value = this.settle(given, target, source, reading);
    reading.inSecret = inSecret;
    if (reading.list.length > mark) reading.nest(mark, key, name, 2 * index + 1);

    if (value !== undefined && value !== BAD) target[name] = value;
    else if (target === reading.host) target[name] = undefined;
    else if (Object.hasOwn(target, name)) delete target[name];
    return value;
  }

  /** Applies the rules to what `take` gave. */
  check(value: unknown, target: Dictionary, reading: Reading): void {
    const { name, key, index, rules, declared, checksEntity } = this.field;
    if (value === BAD || rules.checks.length === 0 || (declared && (value === undefined || value === null))) return;
    const mark = reading.list.length;
    const applied = applyRules(rules, value, target, this.property(reading), reading);
    if (applied && checksEntity)
      ENTITIES.check(value, undefined, { findings: reading, maxDepth: DEFAULT_LIMITS.depth, ancestors: [] });
    reading.nest(mark, key, name, 2 * index);
  }

  /** Reports a built-in rule that the value was found to break. */
  report(rule: Rule, value: unknown, target: Dictionary, reading: Reading): void {
    const { name, key, index } = this.field;
    reading.add(brokenRule({ rule, value, owner: target, property: this.property(reading) }));
    reading.nest(reading.list.length - 1, key, name, 2 * index);
  }

  private property({ inSecret }: Reading): Property {
    return inSecret ? { ...this.field, secret: true } : this.field;
  }

  private settle(given: unknown, target: Dictionary, source: Dictionary, reading: Reading): unknown {
    const { field } = this;
    if (given === UNREADABLE) return reading.fail('type', 'could not be read');
    if (given !== undefined) reading.count(1);

    let value = given;
    if (field.transforms.length > 0 && reading.raw && (given !== undefined || field.exposed)) {
      value = transform(field.transforms, given, field.name, source);
    }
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
    const { name, declared, optional, nullable, options } = this.field;
    const initial = Object.hasOwn(target, name) ? target[name] : undefined;
    if (!declared) return initial;

    const { default: written = initial } = options;
    const value =
      typeof options.default === 'function' ? this.sync(options.default(source), 'default') : freshDefault(written);
    if (value === null && nullable) return null;
    if (value === undefined || value === null) return optional ? undefined : reading.fail('required', 'is required');

    const { raw } = reading;
    reading.raw = false;
    const converted = this.convert(value, reading, source, target);
    reading.raw = raw;
    return this.admit(converted, reading);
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
      return freeze ? frozen(value, freeze, this.field.place) : value;
    } catch (error) {
      if (error instanceof DefinitionError) throw error;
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
