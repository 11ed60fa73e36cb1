// Finds secret texts in a message, also where JSON, a URL, SQL or HTML has escaped them.
import { MASK } from './marks';

/** A shorter text is masked only where it stands alone; inside words it would garble the message. */
export const LONG = 4;

const CONTROLS: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const ENTITIES: Record<string, string> = { amp: '&', quot: '"', lt: '<', gt: '>', apos: "'" };

/** These need not be exact: the secrets go through them as the message does. */
const ESCAPES: readonly (readonly [RegExp, (escape: string, code?: string) => string])[] = [
  [/%(?:25)*([\da-f]{2})/gi, (_, hex = '') => String.fromCharCode(parseInt(hex, 16))],
  [/\\+(u[dD][89abAB][\da-fA-F]{2}\\+u[\da-fA-F]{4}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|[bfnrt])?/g, afterBackslash],
  [/&(amp|quot|lt|gt|apos|#\d{1,7}|#[xX][\da-fA-F]{1,6});/g, entity],
  [/\+|''+/g, (escape) => (escape === '+' ? ' ' : "'")],
];

function afterBackslash(_: string, code = ''): string {
  const units = code.match(/[\da-f]{2,}/gi)?.map((hex) => parseInt(hex, 16)) ?? [];
  return CONTROLS[code] ?? bytesOf(String.fromCharCode(...units));
}

function entity(escape: string, name = ''): string {
  const point = Number(name.replace('#', '0'));
  return ENTITIES[name] ?? (point <= 0x10ffff ? bytesOf(String.fromCodePoint(point)) : escape);
}

/** One character for each byte of UTF-8, as a URL spells it. */
function bytesOf(text: string): string {
  return String.fromCharCode(...new TextEncoder().encode(text));
}

/** A text, and for each of its positions the one in the message that it came from. */
interface View {
  readonly text: string;
  readonly origin: (position: number) => number;
}

function unescaped(message: string): View {
  let view: View = { text: message, origin: (position) => position };
  for (const [pattern, replace] of [[/[^\0-\x7f]/gu, bytesOf] as const, ...ESCAPES]) {
    const { text, origin } = view;
    const starts: number[] = [];
    let from = 0;
    const replaced = text.replace(pattern, (...match: [string, string]) => {
      const [at, plain] = [match.at(-2) as unknown as number, replace(...match)];
      while (from < at) starts.push(from++);
      starts.push(...Array<number>(plain.length).fill(at));
      from += match[0].length;
      return plain;
    });
    if (from > 0) view = { text: replaced, origin: (at) => origin(starts[at] ?? from + at - starts.length) };
  }
  return view;
}

export class Texts {
  private readonly byLength = new Map<number, Set<string>>();

  add(text: string): void {
    for (const each of [text, text.trim(), unescaped(text.trim()).text]) {
      if (each.trim()) this.byLength.set(each.length, (this.byLength.get(each.length) ?? new Set<string>()).add(each));
    }
  }

  has(text: string): boolean {
    return this.byLength.get(text.length)?.has(text) === true;
  }

  mask(message: string, shortest = 1): string {
    if (this.byLength.size === 0) return message;
    const hidden = new Uint8Array(message.length);
    for (const { text, origin } of [{ text: message, origin: Number }, unescaped(message)]) {
      for (const [length, texts] of this.byLength) {
        for (const at of length >= shortest && length <= text.length ? positions(text, length, texts) : []) {
          const inWord = length < LONG && /\w/.test(text.charAt(at - 1) + text.charAt(at + length));
          if (!inWord) hidden.fill(1, origin(at), origin(at + length));
        }
      }
    }
    // Another call's secrets may have been masked already, and one of these may be a part of the word.
    for (const at of positions(message, MASK.length, new Set([MASK]))) hidden.fill(1, at, at + MASK.length);
    return message.replace(/[^]/g, (character, at) => (!hidden[at] ? character : hidden[at - 1] ? '' : MASK));
  }
}

/** A few texts are searched for one by one. With many, each part of the message is looked up among them. */
function positions(message: string, length: number, texts: ReadonlySet<string>): number[] {
  const found: number[] = [];
  if (texts.size > length) {
    for (let at = 0; at + length <= message.length; at++) if (texts.has(message.slice(at, at + length))) found.push(at);
  } else {
    for (const text of texts)
      for (let at = message.indexOf(text); at >= 0; at = message.indexOf(text, at + length)) found.push(at);
  }
  return found;
}
