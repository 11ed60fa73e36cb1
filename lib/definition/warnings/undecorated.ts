import { lineageOf } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { sourceOf } from '../../source/tokens';
import { usesIn, type Uses } from '../../source/uses';
import { constraintClasses, rulesOf } from '../../validation/rules';
import { membersOf, recordOf } from '../records';

/** Called from outside the class: by JavaScript, tsyringe and Nest. */
const CALLED_BY_OTHERS = new Set([
  ...Object.getOwnPropertyNames(Object.prototype),
  'toJSON',
  'dispose',
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
]);

const known = new WeakMap<Class, { readonly heirs: number; readonly warnings: Warning[] }>();

/**
 * The class's own methods that have no decorator and that nothing uses: the forgotten `@PreCondition`.
 * They are no part of its definition, which may be read before a subclass that uses them is loaded.
 */
export function undecoratedMethods(type: Class): Warning[] {
  const heirs = recordOf(type).heirs.length;
  const earlier = known.get(type);
  const warnings = earlier?.heirs === heirs ? earlier.warnings : find(type);
  known.set(type, { heirs, warnings });
  return warnings;
}

function find(type: Class): Warning[] {
  const members = membersOf(type);
  const lineage = lineageOf(type);
  const source = sourceOf(type);
  const suspects = Object.entries(Object.getOwnPropertyDescriptors(type.prototype))
    .filter(([name, { value }]) => typeof value === 'function' && !members.has(name) && !CALLED_BY_OTHERS.has(name))
    // One that is not in the class's source was mixed in, or wrapped by a decorator.
    .filter(([, { value }]) => source.includes(sourceOf(value)))
    .map(([name]) => name)
    .filter((name) => !lineage.some((owner) => hasMetadata(owner, name)));
  if (suspects.length === 0) return [];

  const family = new Set([...lineage, ...recordOf(type).heirs.flatMap((heir) => lineageOf(heir))]);
  const used = namesUsedBy(family);
  return suspects
    .filter((name) => used?.has(name) === false)
    .map((name) => ({
      code: 'undecoratedMethod',
      message: `${type.name}.${name} has no decorator, and nothing in the class uses it, so it never runs. Add @PreCondition() or @Step(), or remove it.`,
    }));
}

/** Any decorator leaves emitted types behind. Without those, most leave metadata of their own. */
function hasMetadata({ prototype }: Class, name: string): boolean {
  const method: unknown = Object.getOwnPropertyDescriptor(prototype, name)?.value;
  if (typeof method !== 'function') return false;
  return Reflect.getOwnMetadataKeys(prototype, name).length + Reflect.getOwnMetadataKeys(method).length > 0;
}

/** There is no answer where one of the classes may use any name. */
function namesUsedBy(family: ReadonlySet<Class>): Set<unknown> | undefined {
  const uses = [...family].flatMap(usesOf);
  if (uses.some(({ complete }) => !complete)) return undefined;
  return new Set([...uses.flatMap(({ names }) => [...names]), ...[...family].flatMap(namedByDecorators)]);
}

/** Those of the class, and of each function that was put on its prototype later. */
function usesOf(owner: Class): Uses[] {
  const source = sourceOf(owner);
  const added = Reflect.ownKeys(owner.prototype).flatMap((key) => {
    const { value, get, set } = Object.getOwnPropertyDescriptor(owner.prototype, key) ?? {};
    // A decorator's wrapper hands `this` only to the method that it wraps, which is in the class's source.
    const isWrapper = source.startsWith('class') && source.includes(`${String(key)}(`);
    return [value, get, set]
      .filter((code) => key !== 'constructor' && typeof code === 'function' && !source.includes(sourceOf(code)))
      .map((code) => (isWrapper ? { ...usesIn(code), complete: true } : usesIn(code)));
  });
  return [usesIn(owner), ...added];
}

/** An option may name a method or be one. A rule is handed the instance, as in `@ValidateIf((it) => it.isPaid())`. */
function namedByDecorators(owner: Class): unknown[] {
  const given = [...recordOf(owner).members.values()].flatMap(({ marks, validators }) => [
    ...marks.flatMap(({ options }) => Object.values(options ?? {})),
    ...validators,
  ]);
  const rules = [...rulesOf(owner).values()].flat();
  const ofRules = rules.flatMap(({ constraints = [], validateIf, message }) => [...constraints, validateIf, message]);
  return [
    ...given.map((each) => (typeof each === 'function' ? each.name : each)),
    ...[...ofRules, ...constraintClasses(rules)].flatMap((each) =>
      typeof each === 'function' ? propertiesIn(each) : [each],
    ),
  ];
}

function propertiesIn(code: object): string[] {
  return sourceOf(code).match(/(?<=\.)[\w$]+/g) ?? [];
}
