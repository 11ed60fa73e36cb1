// Which of its own members a class uses, read from its compiled source.
import { sourceOf, tokensOf, type Token } from './tokens';

export interface Uses {
  readonly names: ReadonlySet<string>;
  /** False where any member may be used, as under `this[key]` or `register(this)`. */
  readonly complete: boolean;
}

/** What compilers hand `this` to, for an older target. None of them calls a method. */
const COMPILER_HELPER = /^_*(awaiter|async|asyncGenerator|publicField|define_?property)\d*$/i;
/** Istanbul's counter before a value, as in `const self = (cov_x().s[1]++, this)`. */
const COUNTED = /\(\s*(?:\/\*.*?\*\/\s*)?cov_\w+\(\)\.s\[\d+\]\+\+,\s*([\w$]+)\s*\)/g;

export function usesIn(code: object): Uses {
  const source = sourceOf(code).replace(COUNTED, '$1');
  const tokens = tokensOf(source);
  const names = new Set<string>();
  let complete = tokens !== undefined;
  const parts = tokens && source.startsWith('class') ? membersOf(tokens) : [tokens ?? []];
  for (const part of parts) complete = readUses(part, names) && complete;
  return { names, complete };
}

/** A class's tokens, cut after each member, since a minifier gives one name to a different variable in each. */
function membersOf(tokens: readonly Token[]): Token[][] {
  const members: Token[][] = [[]];
  for (const token of tokens) {
    members.at(-1)?.push(token);
    if (token.depth === 1 ? token.text === '}' || token.text === ';' : token.depth === 0) members.push([]);
  }
  return members;
}

/** Adds the names that one member uses, and says whether those are all. */
function readUses(tokens: readonly Token[], names: Set<string>): boolean {
  const at = (index: number): string => tokens[index]?.text ?? '';
  const isDot = (index: number): boolean => at(index) === '.' || at(index) === '?.';
  // There, `this` is the class, and an instance may have any name.
  if (at(0) === 'static' && at(1) !== '(') {
    tokens.forEach(({ text }, index) => isDot(index - 1) && names.add(text));
    return true;
  }

  const selves = new Set(['this', 'super', 'prototype']);
  const isDeclared = (index: number): boolean =>
    /^(const|let|var|,)$/.test(at(index - 1)) && /^[\w$]+$/.test(at(index));
  const isAssigned = (index: number): boolean => at(index - 1) === '=' && !isDot(index + 1) && at(index + 1) !== '[';
  tokens.forEach(({ text }, index) => {
    if (selves.has(text) && isAssigned(index) && isDeclared(index - 2)) selves.add(at(index - 2));
  });

  const isUnderstood = (index: number): boolean => {
    const key = index + (at(index + 1) === '?.' && at(index + 2) === '[' ? 2 : 1);
    if (isDot(key)) return Boolean(names.add(at(key + 1)));
    if (at(key) === '[')
      return /^["']/.test(at(key + 1)) && at(key + 2) === ']' && Boolean(names.add(at(key + 1).slice(1, -1)));
    if (at(index) === 'super' || at(index - 1) === '...' || at(index + 1) === '=') return true;
    if (isAssigned(index)) return at(index - 2) === '}' ? readPattern(tokens, index - 2, names) : isDeclared(index - 2);
    if (at(index - 1) !== '(') return false;
    const isBound =
      /^(bind|call|apply)$/.test(at(index - 2)) &&
      isDot(index - 5) &&
      selves.has(at(index - 6)) &&
      at(index - 6) !== 'prototype';
    return isBound || COMPILER_HELPER.test(at(index - 2));
  };
  const isSelf = (text: string, index: number): boolean =>
    selves.has(text) && isDot(index - 1) === (text === 'prototype');
  return tokens.filter(({ text }, index) => isSelf(text, index) && !isUnderstood(index)).length === 0;
}

/** The keys of `{ a, b: c } = this`, which ends at `end`. A computed key may be any. */
function readPattern(tokens: readonly Token[], end: number, names: Set<string>): boolean {
  const depth = (tokens[end]?.depth ?? 0) + 1;
  const start = tokens.findLastIndex((token, index) => index < end && token.depth < depth);
  const keys = tokens
    .slice(start + 1, end)
    .filter((token, index) => token.depth === depth && /^[{,]$/.test(tokens[start + index]?.text ?? ''));
  for (const { text } of keys) names.add(text.replace(/^["']|["']$/g, ''));
  return keys.every(({ text }) => text !== '[');
}
