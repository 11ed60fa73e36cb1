import { getMetadataStorage, type ValidatorOptions } from 'class-validator';
import { isMap, isObject, type Dictionary } from '../../kind/guards';
import type { Class } from '../../kind/types';
import { rulesFor } from '../../validation/apply';
import { itemsOf } from '../../validation/built-in';
import type { Fault, Findings } from '../../validation/findings';
import { brokenRule } from '../../validation/message';
import { readRules, type PropertyRules, type Rule } from '../../validation/rules';

interface Property {
  readonly name: string;
  readonly rules: PropertyRules;
  /** Whether all its rules apply to any value that is there, so that no function need be asked. */
  readonly isPlain: boolean;
}

interface Properties {
  readonly list: readonly Property[];
  readonly names: ReadonlySet<string>;
}

/** What one preview has found, and taken out. */
export interface Preview {
  readonly findings: Findings;
  /** Keys outside the whitelist. `validate` must still meet them, since a rule may count an object's keys. */
  readonly stripped: [object: Dictionary, key: string, value: unknown][];
  /** Binary data in the place of a nested object, which Nest refuses and class-validator does not. */
  nestedBinary?: boolean;
}

/** Foresees what `validate` will say by the built-in rules, so that the pre-conditions can be guarded before it runs. */
export class Previewer {
  private readonly classes = new WeakMap<Class, Properties>();

  constructor(private readonly options: ValidatorOptions) {}

  check(object: Dictionary, preview: Preview): void {
    const { findings } = preview;
    const properties = this.propertiesOf(
      typeof object.constructor === 'function' ? (object.constructor as Class) : Object,
    );
    if (this.options.whitelist) this.strip(object, properties, preview);
    for (const property of properties.list) {
      if (findings.isFull) return;
      const mark = findings.list.length;
      try {
        this.checkProperty(object, property, preview);
      } catch (error) {
        findings.hold(error, { excusable: true }); // A getter has thrown.
      }
      if (findings.list.length > mark) findings.nest(mark, property.name, property.name);
    }
  }

  private strip(object: Dictionary, properties: Properties, { findings, stripped }: Preview): void {
    for (const key of Object.keys(object)) {
      if (properties.names.has(key)) continue;
      const value = object[key];
      if (!Reflect.deleteProperty(object, key)) continue;
      stripped.push([object, key, value]);
      if (this.options.forbidNonWhitelisted && !findings.isFull)
        findings.add({ code: 'whitelistValidation', message: `property ${key} should not exist` }, key);
    }
  }

  private checkProperty(owner: Dictionary, { name, rules, isPlain }: Property, preview: Preview): void {
    const { findings } = preview;
    const value = owner[name];
    const isThere = value !== undefined && value !== null;
    for (const rule of isPlain && isThere ? rules.checks : (rulesFor(rules, value, owner, findings) ?? [])) {
      if (!isThere && this.skips(value) && rule.code !== 'isDefined') continue;
      if (rule.code === 'nestedValidation') this.descend(value, rule, owner, preview);
      else if (rule.test?.(value) === false) {
        findings.add(foreseen(rule, value, owner));
        if (this.options.stopAtFirstError) return;
      }
    }
  }

  private skips(value: unknown): boolean | undefined {
    const { skipMissingProperties, skipUndefinedProperties, skipNullProperties } = this.options;
    if (value === undefined) return skipMissingProperties || skipUndefinedProperties;
    return value === null && (skipMissingProperties || skipNullProperties);
  }

  private descend(value: unknown, rule: Rule, owner: object, preview: Preview): void {
    const { findings } = preview;
    if (value === undefined || this.skips(value) || findings.isFull) return;
    const isBinary = ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
    preview.nestedBinary ||= isBinary;
    if (!isObject(value) || isBinary) return findings.add(foreseen(rule, value, owner));
    const items = itemsOf(value);
    if (items === undefined) return this.check(value, preview);
    const keys = isMap(value) ? [...value.keys()] : undefined;
    items.forEach((item, index) => {
      const mark = findings.list.length;
      this.descend(item, rule, owner, preview);
      if (findings.list.length > mark) findings.nest(mark, String(keys?.[index] ?? index));
    });
  }

  /** The rules that class-validator itself picks for these options. */
  private propertiesOf(type: Class): Properties {
    let properties = this.classes.get(type);
    if (properties === undefined) {
      const { always = false, strictGroups = false, groups } = this.options;
      const storage = getMetadataStorage();
      const chosen = storage.groupByPropertyName(
        storage.getTargetValidationMetadatas(type, '', always, strictGroups, groups),
      );
      const list = Object.entries(chosen).map(([name, all]) => {
        const rules = readRules(all);
        return { name, rules, isPlain: rules.conditions.length === 0 && rules.checks.every(({ when }) => !when) };
      });
      properties = { list, names: new Set(Object.keys(chosen)) };
      this.classes.set(type, properties);
    }
    return properties;
  }
}

/** It is told only if a pre-condition is interrupted, so a built-in message is worded only then. */
function foreseen(rule: Rule, value: unknown, owner: object): Fault {
  const broken = (): Fault =>
    brokenRule({ rule, value, owner, property: { name: rule.property, key: rule.property, secret: false } });
  return rule.message ? broken() : { code: rule.code, context: rule.context, message: () => `${broken().message}` };
}
