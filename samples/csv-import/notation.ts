/** How the file's author writes numbers and dates. Only they can know. */
export interface Notation {
  readonly decimal?: 'point' | 'comma' | undefined;
  readonly dates?: 'dmy' | 'mdy' | undefined;
}

/** A cell in the form that attributes take, or why it has none. */
export type Rewritten = { readonly text: string } | { readonly complaint: string };

const NUMBERS = {
  point: /^(?<whole>[+-]?(?:[1-9]\d{0,2}(?:[,'’\s]\d{3})+|\d*))(?:\.(?<fraction>\d+))?$/,
  comma: /^(?<whole>[+-]?(?:[1-9]\d{0,2}(?:[.'’\s]\d{3})+|\d*))(?:,(?<fraction>\d+))?$/,
};
const DATE = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)\b(.*)$/;

/** Rewrites a number or date in the author's notation. All else is left for the use case to judge. */
export function rewrite(text: string, type: string, { decimal, dates }: Notation): Rewritten {
  if (type === 'number' || type === 'integer') return rewriteNumber(text, decimal);
  return type === 'date' ? rewriteDate(text, dates) : { text };
}

function rewriteNumber(text: string, decimal: Notation['decimal']): Rewritten {
  const read = { point: plainNumber(text, NUMBERS.point), comma: plainNumber(text, NUMBERS.comma) };
  if (decimal !== undefined) {
    const plain = read[decimal];
    if (plain !== undefined) return { text: plain };
    return (read.point ?? read.comma) ? { complaint: `is not written with a decimal ${decimal}` } : { text };
  }
  if (read.point !== undefined && read.comma !== undefined && read.point !== read.comma) {
    return { complaint: `could be ${read.point} or ${read.comma}: pass --decimal point or --decimal comma` };
  }
  return { text: read.point ?? read.comma ?? text };
}

function plainNumber(text: string, form: RegExp): string | undefined {
  const { whole, fraction } = form.exec(text)?.groups ?? {};
  return whole?.replace(/[^\d+-]/g, '').concat(fraction ? `.${fraction}` : '');
}

function rewriteDate(text: string, order: Notation['dates']): Rewritten {
  const [, first, second, year, time] = DATE.exec(text) ?? [];
  if (year === undefined) return { text };
  if (year.length < 4) return { complaint: 'has a year of two digits: write the date as YYYY-MM-DD' };
  if (order === undefined) return { complaint: 'needs the order of day and month: pass --dates dmy or --dates mdy' };
  return { text: order === 'dmy' ? `${year}-${second}-${first}${time}` : `${year}-${first}-${second}${time}` };
}
