import { isConstructor, lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { sourceOf, tokensOf } from './tokens';

const assigned = new WeakMap<Class, ReadonlySet<string>>();

/** Whether the class gives the field a value itself. Building it could tell too, but would run its constructor. */
export function assigns(type: Class, field: string): boolean {
  return lineageOf(type)
    .filter(isConstructor)
    .some((owner) => {
      const names = assigned.get(owner) ?? assignedIn(owner);
      assigned.set(owner, names);
      return names.has(field);
    });
}

function assignedIn(type: Class): Set<string> {
  const tokens = tokensOf(sourceOf(type)) ?? [];
  const at = (index: number): string => tokens[index]?.text ?? '';

  /** Where the value begins, in `name = …`, `this.name = …`, or a compiler's `define(this, 'name', …)`. */
  const valueAt = (index: number): number | undefined => {
    const isField = tokens[index]?.depth === 1 || (at(index - 1) === '.' && at(index - 2) === 'this');
    if (isField && at(index + 1) === '=') return index + 2;
    if (!/^["']/.test(at(index)) || at(index - 2) !== 'this' || at(index - 1) !== ',' || at(index + 1) !== ',') return;
    if (at(index - 4) !== 'defineProperty' || at(index + 2) !== '{') return index + 2;
    return tokens.findIndex(({ text }, later) => later > index && text === 'value') + 2;
  };
  const filled = tokens.filter((_token, index) => {
    const value = valueAt(index);
    return value !== undefined && !/^(void|undefined|null)$/.test(at(value));
  });
  return new Set(filled.map(({ text }) => text.replace(/^["']|["']$/g, '')));
}
