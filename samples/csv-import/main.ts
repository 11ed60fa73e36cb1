import 'reflect-metadata';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { container } from 'tsyringe';
import { Attribute, Attributes, Engine, Kind } from 'casework';
import { importCsv, type Problem } from './import-csv';
import { Catalog } from './import-product';

class Arguments extends Attributes {
  @Attribute(String, { default: join(__dirname, 'products.csv') }) readonly file!: string;
  @Attribute(String, { optional: true }) readonly encoding?: string;
  @Attribute(Kind.oneOf('point', 'comma'), { optional: true }) readonly decimal?: 'point' | 'comma';
  @Attribute(Kind.oneOf('dmy', 'mdy'), { optional: true }) readonly dates?: 'dmy' | 'mdy';
}

function readArguments(): Arguments {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    options: { encoding: text, decimal: text, dates: text },
    allowPositionals: true,
  });
  return Arguments.from({ ...values, file: positionals.length > 1 ? positionals : positionals[0] });
}

function describe({ line, column, cell, message }: Problem): string {
  return `line ${line}${column ? `, column ${column}` : ''}: ${message}${cell ? ` (found ${JSON.stringify(cell)})` : ''}`;
}

async function main(): Promise<number> {
  const options = readArguments();
  const catalog = new Catalog();
  const engine = new Engine({
    strict: true,
    container: container.createChildContainer().registerInstance(Catalog, catalog),
  });
  const { rows, problems, ignored } = await importCsv(await readFile(options.file), engine, options);

  for (const product of catalog.products.values()) console.log(JSON.stringify(product));
  for (const name of ignored) console.error(`The column ${JSON.stringify(name)} is unknown, and was ignored.`);
  for (const problem of problems) console.error(describe(problem));
  console.log(`Imported ${catalog.products.size} of ${rows} rows.`);
  return problems.length > 0 ? 1 : 0;
}

main().then(
  (status) => (process.exitCode = status),
  (error: Error) => {
    console.error(error.message);
    process.exitCode = 2;
  },
);
