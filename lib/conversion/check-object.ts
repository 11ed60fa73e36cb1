import { classOf, isConstructor, isMap, isObject, isPlainObject, type Dictionary } from '../kind/guards';
import type { Class } from '../kind/types';
import { applyRules, rulesFor, whenLeftOut } from '../validation/apply';
import { itemsOf } from '../validation/built-in';
import { faultOf, type Findings } from '../validation/findings';
import { constraintClasses, rulesOf, selectRules, type PropertyRules } from '../validation/rules';
import { declarationsOf, designTypeOf } from '../attributes/declarations';
import { shapeOf } from '../attributes/shape';
import { decorationsOf } from '../attributes/transformer';
import { nestedClassesOf } from '../attributes/value-type';

interface Checked {
  readonly name: string;
  readonly key: string;
  readonly rules: PropertyRules;
  /** An attribute's rules are skipped when it is rightly absent. */
  readonly mayBeAbsent: boolean;
  readonly leftOut: PropertyRules | undefined;
  readonly descends: boolean;
  /** Whose rules apply to the objects in it, unless they are of a subclass. */
  readonly nested: Class | undefined;
}

export interface Walk {
  readonly findings: Findings;
  readonly maxDepth: number;
  /** The objects that lead to the one at hand. */
  readonly ancestors: unknown[];
  /** For each class that was named, the objects that met its rules, so that a shared one is checked once. */
  passed?: Map<Class | undefined, Set<object>>;
}

/** Applies a class's rules, of some groups, to any object. It converts nothing, and needs to know no types. */
export class ObjectChecker {
  private readonly properties = new WeakMap<Class, readonly Checked[]>();

  constructor(readonly groups: readonly string[]) {}

  /** With no `type`, each object is held to the rules of its own class. */
  check(value: unknown, type: Class | undefined, walk: Walk): void {
    const { findings, ancestors } = walk;
    if (!isObject(value) || ancestors.includes(value) || findings.isFull) return;
    if (ancestors.length >= walk.maxDepth) return findings.add(faultOf('limit', 'is nested too deep to validate'));
    const passed = (walk.passed ??= new Map()).get(type) ?? new Set<object>();
    if (passed.has(value)) return;
    const { faults } = findings;
    ancestors.push(value);
    const items = itemsOf(value);
    const keys = isMap(value) ? [...value.keys()] : undefined;
    if (items === undefined) this.checkProperties(value, type, walk);
    items?.forEach((item, index) => {
      const mark = findings.list.length;
      this.check(item, type, walk);
      findings.nest(mark, String(keys?.[index] ?? index));
    });
    ancestors.pop();
    if (findings.faults === faults) walk.passed.set(type, passed.add(value));
  }

  private checkProperties(object: Dictionary, named: Class | undefined, walk: Walk): void {
    const { findings } = walk;
    const usesOwn = named === undefined ? !isPlainObject(object) : walk.ancestors.length > 1 && object instanceof named;
    const type = usesOwn ? classOf(object) : named;
    for (const { name, key, rules, mayBeAbsent, leftOut, descends, nested } of type ? this.propertiesOf(type) : []) {
      const value = object[name];
      const due = !mayBeAbsent ? rules : value === undefined ? leftOut : value === null ? undefined : rules;
      const mark = findings.list.length;
      const checks = due && rulesFor(due, value, object, findings);
      if (checks === undefined) continue;
      applyRules(checks, value, object, { name, key, secret: findings.secrets.covers(object, name) }, findings);
      if (descends) this.check(value, nested, walk);
      findings.nest(mark, key);
    }
  }

  private propertiesOf(type: Class): readonly Checked[] {
    const known = this.properties.get(type) ?? readProperties(type, this.groups);
    this.properties.set(type, known);
    return known;
  }
}

function readProperties(type: Class, groups: readonly string[]): Checked[] {
  const declarations = declarationsOf(type);
  const written = rulesOf(type);
  return [...written.keys()].map((name) => {
    const rules = selectRules(written.get(name) ?? [], groups);
    const field = declarations.has(name) ? shapeOf(type).fields.find((each) => each.name === name) : undefined;
    const { key, type: decoration } = decorationsOf(type, name);
    const [attributeClass] = field ? nestedClassesOf(field.type) : [];
    const named: unknown =
      attributeClass ?? (decoration?.typeFunction?.length === 0 ? decoration.typeFunction() : designTypeOf(type, name));
    const nested = isConstructor(named) && hasRules(named) ? named : undefined;
    return {
      name,
      key,
      rules,
      mayBeAbsent: Boolean(field?.optional || field?.nullable),
      leftOut: whenLeftOut(rules),
      descends: rules.nested || attributeClass !== undefined,
      nested,
    };
  });
}

export function hasRules(type: Class): boolean {
  return rulesOf(type).size > 0;
}

/** The constraint classes of a class's rules, and of the classes that it names for its nested objects. */
export function constraintsWithin(type: Class): Class[] {
  const found = new Set([type]);
  for (const each of found) for (const { nested } of readProperties(each, [])) if (nested) found.add(nested);
  return [...found].flatMap((each) => constraintClasses([...rulesOf(each).values()].flat()));
}
