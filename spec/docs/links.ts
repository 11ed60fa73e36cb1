import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readPage, type Fault, type Located } from './page';

/** Finds the relative links that lead to no file, or to no heading. */
export function checkLinks(file: string, links: Located[]): Fault[] {
  return links.flatMap(({ line, text }) => {
    if (/^([a-z][a-z+.-]*:|\/\/)/i.test(text)) return [];
    const [path, anchor] = text.split('#').map(decodeURIComponent);
    const target = path ? resolve(dirname(file), path) : file;

    if (!existsSync(target)) return [{ line, message: `The link ${text} leads to no file.` }];
    if (anchor && target.endsWith('.md') && !anchorsOf(target).includes(anchor)) {
      return [{ line, message: `The link ${text} leads to no heading.` }];
    }
    return [];
  });
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(file: string): string[] {
  const slugs = readPage(file).headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}
