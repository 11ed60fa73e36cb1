import { isObject, lineageOf } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Warning } from '../../outcome/warning';
import { membersOf, recordOf } from '../records';
import { sourceOf } from '../../source/tokens';
import { usesIn } from '../../source/uses';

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

/** The class's own methods that have no decorator and that nothing uses: the forgotten `@PreCondition`. */
export function undecoratedMethods(type: Class): Warning[] {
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
  const used = new Set<unknown>();
  for (const owner of family) {
    const source = sourceOf(owner);
    const uses = [usesIn(owner)];
    for (const key of Reflect.ownKeys(owner.prototype)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(owner.prototype, key) ?? {};
      const added = [value, get, set].filter((code) => typeof code === 'function' && !source.includes(sourceOf(code)));
      // A decorator's wrapper hands `this` only to the method that it wraps, which is in the class's source.
      const isWrapper = source.startsWith('class') && source.includes(`${String(key)}(`);
      if (key !== 'constructor')
        uses.push(...added.map(usesIn).map((use) => (isWrapper ? { ...use, complete: true } : use)));
    }
    if (uses.some(({ complete }) => !complete)) return undefined;
    const options = [...recordOf(owner).members.values()].flatMap(({ marks }) => marks.map((mark) => mark.options));
    for (const name of uses.flatMap(({ names }) => [...names])) used.add(name);
    for (const { undo } of options.filter(isObject)) used.add(undo);
  }
  return used;
}
