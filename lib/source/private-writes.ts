import { lineageOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { sourceOf, tokensOf } from './tokens';

/** `this.#name = …` and its like, a method of a collection that changes it, or what a compiler makes of the first. */
const WRITE =
  /this \. (#\S+) (?:[-+*/%|&? ]*= |\+\+|--|\. (?:push|unshift|add|set) \()|_*(?:class_?)?private_?(?:field_?)?set\w* \( this , (\S+)/gi;

/** The `#private` fields that a method of the class changes, and that one of the named methods or a helper reads. */
export function privateWrites(type: Class, isReader: (method: string) => boolean): string[] {
  const methods = lineageOf(type)
    .flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name, { value }]) => ({ name, words: (tokensOf(sourceOf(value)) ?? []).map(({ text }) => text) }));
  const written = methods.flatMap(({ words }) =>
    [...words.join(' ').matchAll(WRITE)].map(([, a, b]) => (a ?? b) as string),
  );
  const read = new Set(methods.flatMap(({ name, words }) => (isReader(name) ? words : [])));
  return [...new Set(written)].filter((field) => read.has(field));
}
