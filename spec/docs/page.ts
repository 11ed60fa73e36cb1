import { readFileSync } from 'node:fs';
import MarkdownIt from 'markdown-it';

/** Something wrong with a page, at a line of its Markdown. */
export interface Fault {
  line: number;
  message: string;
}

/** A text, and the line of the Markdown on which it starts. */
export interface Located {
  line: number;
  text: string;
}

export interface Example extends Located {
  runs: boolean;
}

export interface Page {
  examples: Example[];
  links: Located[];
  headings: string[];
  faults: Fault[];
}

const markdown = new MarkdownIt({ html: true });

/** Reads a page's TypeScript (`ts` blocks and `<!-- setup` comments), links and headings. */
export function readPage(file: string): Page {
  const source = readFileSync(file, 'utf8');
  const lines = source.split('\n');
  const page: Page = { examples: [], links: [], headings: [], faults: [] };
  let line = 1;

  markdown.parse(source, {}).forEach((token, index, tokens) => {
    // A table's cells have no place of their own, so they keep that of their row.
    if (token.map) line = token.map[0] + 1;

    if (token.type === 'fence') readFence(page, line, token.info, token.content);
    if (token.type === 'html_block') readSetup(page, line, token.content);
    if (tokens[index - 1]?.type === 'heading_open') page.headings.push(token.children!.map((c) => c.content).join(''));

    for (const child of token.children ?? []) {
      const text = child.attrGet('href') ?? child.attrGet('src');
      if (text === null) continue;
      const offset = lines.slice(line - 1, token.map?.[1] ?? line).findIndex((each) => each.includes(text));
      page.links.push({ line: line + Math.max(offset, 0), text });
    }
  });
  return page;
}

function readFence(page: Page, line: number, info: string, text: string): void {
  const [language, ...flags] = info.trim().split(/\s+/);
  if (language !== 'ts' && language !== 'typescript') return;
  if (text.startsWith('// src/')) return; // A file of the guide, which spec/package/guide.spec.ts follows.
  if (flags.some((flag) => flag !== 'no-run')) page.faults.push({ line, message: 'A fence is "ts" or "ts no-run".' });
  page.examples.push({ line: line + 1, text, runs: flags.length === 0 });
}

function readSetup(page: Page, line: number, html: string): void {
  if (!/^\s*<!--\s*setup\b/.test(html)) return;
  const text = /^\s*<!-- setup[ \t]*\n([^]*?)-->/.exec(html)?.[1];
  if (text !== undefined) page.examples.push({ line: line + 1, text, runs: true });
  else page.faults.push({ line, message: 'Set-up starts with "<!-- setup" on its own line and ends with "-->".' });
}

/** Joins examples into one module in which each line keeps the number it has in the Markdown. */
export function toModule(examples: Example[]): string {
  const lines: string[] = [];
  for (const { line, text } of examples) {
    while (lines.length < line - 1) lines.push('');
    lines.push(...text.trimEnd().split('\n'));
  }
  return `${lines.join('\n')}\n`;
}
