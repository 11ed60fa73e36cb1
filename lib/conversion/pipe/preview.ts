import { getMetadataStorage, type ValidatorOptions } from 'class-validator';
import { classOf, isMap, isObject, type Dictionary } from '../../kind/guards';
import type { Class } from '../../kind/types';
import { rulesFor } from '../../validation/apply';
import { itemsOf } from '../../validation/built-in';
import type { Findings } from '../../validation/findings';
import { brokenRule } from '../../validation/message';
import { readRules, type PropertyRules, type Rule } from '../../validation/rules';

type Properties = ReadonlyMap<string, PropertyRules>;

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
    const properties = this.propertiesOf(classOf(object) ?? Object);
    if (this.options.whitelist) this.strip(object, properties, preview);
    for (const [name, rules] of properties) {
      if (findings.isFull) return;
      const mark = findings.list.length;
      try {
        this.checkProperty(object, name, rules, preview);
      } catch (error) {
        findings.hold(error, { excusable: true }); // A getter has thrown.
      }
      findings.nest(mark, name, name);
    }
  }

  private strip(object: Dictionary, properties: Properties, { findings, stripped }: Preview): void {
    for (const key of Object.keys(object)) {
      const value = object[key];
      if (properties.has(key) || !Reflect.deleteProperty(object, key)) continue;
      stripped.push([object, key, value]);
      if (this.options.forbidNonWhitelisted && !findings.isFull)
        findings.add({ code: 'whitelistValidation', message: `property ${key} should not exist` }, key);
    }
  }

  private checkProperty(owner: Dictionary, name: string, rules: PropertyRules, preview: Preview): void {
    const { findings } = preview;
    const value = owner[name];
    const report = (rule: Rule, given: unknown): void =>
      findings.add(brokenRule({ rule, value: given, owner, property: { name, key: name, secret: false } }));

    for (const rule of rulesFor(rules, value, owner, findings) ?? []) {
      if (this.skips(value) && rule.code !== 'isDefined') continue;
      if (rule.code === 'nestedValidation') this.descend(value, (given) => report(rule, given), preview);
      else if (rule.test?.(value) === false) {
        report(rule, value);
        if (this.options.stopAtFirstError) return;
      }
    }
  }

  private skips(value: unknown): boolean | undefined {
    const { skipMissingProperties, skipUndefinedProperties, skipNullProperties } = this.options;
    if (value === undefined) return skipMissingProperties || skipUndefinedProperties;
    return value === null && (skipMissingProperties || skipNullProperties);
  }

  private descend(value: unknown, report: (value: unknown) => void, preview: Preview): void {
    const { findings } = preview;
    if (value === undefined || this.skips(value) || findings.isFull) return;
    const isBinary = ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
    preview.nestedBinary ||= isBinary;
    if (!isObject(value) || isBinary) return report(value);
    const items = itemsOf(value);
    if (items === undefined) return this.check(value, preview);
    const keys = isMap(value) ? [...value.keys()] : undefined;
    items.forEach((item, index) => {
      const mark = findings.list.length;
      this.descend(item, report, preview);
      findings.nest(mark, String(keys?.[index] ?? index));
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
      properties = new Map(Object.entries(chosen).map(([name, all]) => [name, readRules(all)]));
      this.classes.set(type, properties);
    }
    return properties;
  }
}
