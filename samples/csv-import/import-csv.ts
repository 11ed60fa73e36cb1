import { explain, type Engine } from 'casework';
import { decode } from './decode';
import { ImportProduct } from './import-product';
import { rewrite, type Notation } from './notation';
import { readTable, type Row } from './table';

export interface Options extends Notation {
  readonly encoding?: string | undefined;
}

export interface Problem {
  readonly line: number;
  /** From 1. There is none when the row as a whole is at fault. */
  readonly column?: number;
  readonly cell?: string;
  readonly message: string;
}

export interface Report {
  readonly rows: number;
  readonly problems: readonly Problem[];
  /** The header's names that no attribute has. One may be misspelt. */
  readonly ignored: readonly string[];
}

/** The use case says which columns there are. */
const { attributes } = explain(ImportProduct);

/** Imports the good rows, and reports each fault of the others. Throws a `FileError` before it imports any. */
export async function importCsv(bytes: Buffer, engine: Engine, options: Options = {}): Promise<Report> {
  const required = attributes.flatMap(({ key, required }) => (required ? [key] : []));
  const { header, rows } = readTable(decode(bytes, options.encoding), required);
  const problems: Problem[] = [];
  for (const row of rows) problems.push(...(misfit(row, header) ?? (await importRow(row, header, engine, options))));
  const ignored = header.cells.filter((name) => name !== '' && !attributes.some(({ key }) => key === name));
  return { rows: rows.length, problems, ignored };
}

/** With a cell too many or too few, any value may stand in the wrong column. */
function misfit({ line, cells }: Row, { cells: names }: Row): Problem[] | undefined {
  const width = names.findLastIndex((name) => name !== '') + 1;
  if (cells.length < width || cells.length > names.length) {
    const fix =
      cells.length < width ? 'keep the separators of empty cells' : 'put a cell that holds the separator in quotes';
    return [{ line, message: `the header has ${width} cells and this row ${cells.length}: ${fix}` }];
  }
  const stray = cells.findIndex((cell, index) => cell !== '' && names[index] === '');
  return stray < 0 ? undefined : [{ line, column: stray + 1, cell: cells[stray], message: 'this column has no name' }];
}

async function importRow(
  { line, cells }: Row,
  { cells: names }: Row,
  engine: Engine,
  notation: Notation,
): Promise<Problem[]> {
  const input: Record<string, string> = {};
  const complaints = new Map<string, string>();
  for (const { key, type } of attributes) {
    const cell = cells[names.indexOf(key)];
    if (cell === undefined) continue;
    const rewritten = rewrite(cell.trim(), type, notation);
    if ('text' in rewritten) input[key] = rewritten.text;
    else complaints.set(key, `${key} ${rewritten.complaint}`);
  }

  const at = (key: string, message: string): Problem => {
    const index = names.indexOf(key);
    return { line, column: index + 1, cell: cells[index], message };
  };
  const unclear = [...complaints].map(([key, message]) => at(key, message));
  // A row with an unclear cell is only checked, so that its other faults are reported too.
  const outcome =
    unclear.length > 0 ? await engine.check(ImportProduct, input) : await engine.execute(ImportProduct, input);
  const faults = outcome
    .when('success', () => [])
    .when('skuTaken', () => [at('sku', 'sku is already in the catalog')])
    .when('validationFailed', ({ errors }) =>
      errors.filter(({ path }) => !complaints.has(path)).map(({ path, message }) => at(path, message)),
    )
    .exhaustive();
  return [...unclear, ...faults].sort((a, b) => Number(a.column) - Number(b.column));
}
