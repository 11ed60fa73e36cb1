/** A word, a quoted text or a sign of JavaScript source. */
export interface Token {
  readonly text: string;
  /** How many brackets are open around it. A bracket itself is outside. */
  readonly depth: number;
}

const TOKEN =
  /\s+|\/\/.*|\/\*[^]*?\*\/|("(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|[\p{ID_Continue}$#\\]+|\.\.\.|\?\.|[=!]==?|=>|\+\+|--|[^])/uy;
const PATTERN = /(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//y;
const TEMPLATE = /(?:\\[^]|\$(?!\{)|[^`\\$])*(`|\$\{)/y;
const BEFORE_PATTERN =
  /^(?:[^\p{ID_Continue}$"'`)\]]|[=!]==?|=>|\.\.\.|return|typeof|case|void|await|yield|else|in|of)$/u;
const CLOSING: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };

/**
 * The source without its comments, patterns and the fixed parts of its templates. Only a parser can always tell a
 * pattern from a division, so where the brackets then do not pair up, there are no tokens.
 */
export function tokensOf(source: string): Token[] | undefined {
  const tokens: Token[] = [];
  const open: string[] = [];
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(source);
    if (match) position = pattern.lastIndex;
    return match;
  };

  for (let match = take(TOKEN); match; match = take(TOKEN)) {
    let text = match[1];
    if (text === undefined) continue;
    if (text === '`' || (text === '}' && open.at(-1) === '${')) {
      if (text === '}') open.pop();
      text = take(TEMPLATE)?.[1];
      if (text === undefined) return undefined;
    } else if (text === '/' && BEFORE_PATTERN.test(tokens.at(-1)?.text.replace('${', '{') ?? '{') && take(PATTERN)) {
      text = '`'; // Like a template, it is a value with nothing to read in it.
    } else if (text === '"' || text === "'" || (Object.hasOwn(CLOSING, text) && open.pop() !== CLOSING[text])) {
      return undefined;
    }
    tokens.push({ text, depth: open.length });
    if (text === '(' || text === '[' || text === '{' || text === '${') open.push(text);
  }
  return open.length === 0 ? tokens : undefined;
}

/** The text of a class or a function, even of one that has a `toString` of its own. */
export function sourceOf(code: object): string {
  return Function.prototype.toString.call(code);
}
