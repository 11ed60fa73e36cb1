import { CsvError, parse } from 'csv-parse/sync';
import { FileError } from './file-error';

export interface Row {
  /** The line on which it begins, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  /** Its cells are trimmed, and in lower case. */
  readonly header: Row;
  readonly rows: readonly Row[];
}

const SEPARATORS = [',', ';', '\t', '|'];
/** How far down the header may stand, below a title or notes. */
const HEADER_LINES = 50;

/** The rows below the first line that names all the `required` columns. That line also shows the separator. */
export function readTable(text: string, required: readonly string[]): Table {
  if (text.trim() === '') throw new FileError('The file is empty.');
  const lines = text.split('\n');
  const { header, separator } = findHeader(lines.slice(0, HEADER_LINES), required);
  const twice = header.cells.find((name, index) => name !== '' && header.cells.indexOf(name) < index);
  if (twice) throw new FileError(`Line ${header.line} names the column "${twice}" twice. Remove or rename one.`);

  const rows: Row[] = [];
  let line = header.line + 1;
  try {
    parse(lines.slice(header.line).join('\n'), {
      ...dialect(separator),
      on_record: (cells: string[], { lines: last }) => {
        if (cells.some((cell) => cell.trim() !== '')) rows.push({ line, cells });
        line = header.line + last + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new FileError(
      `The row on line ${line} has a stray or unclosed quote. Put the whole cell in quotes, and write "" for each quote in it.`,
    );
  }
  return { header, rows };
}

function dialect(delimiter: string): { delimiter: string; trim: true; relax_column_count: true } {
  return { delimiter, trim: true, relax_column_count: true };
}

function findHeader(lines: readonly string[], required: readonly string[]): { header: Row; separator: string } {
  const candidates = lines.flatMap((text, index) =>
    SEPARATORS.map((separator) => {
      const cells = namesIn(text, separator);
      return {
        header: { line: index + 1, cells },
        separator,
        missing: required.filter((name) => !cells.includes(name)),
      };
    }),
  );
  const best = candidates.reduce((best, each) => (each.missing.length < best.missing.length ? each : best));
  if (best.missing.length === 0) return best;
  throw new FileError(
    best.missing.length < required.length
      ? `The header on line ${best.header.line} has no column named: ${best.missing.join(', ')}.`
      : `There is no header in the first ${HEADER_LINES} lines. It must name ${required.join(', ')}, with a comma, semicolon, tab or | between them.`,
  );
}

function namesIn(line: string, separator: string): string[] {
  const [cells = []] = parse(line, { ...dialect(separator), skip_records_with_error: true });
  return cells.map((cell) => cell.trim().toLowerCase());
}
