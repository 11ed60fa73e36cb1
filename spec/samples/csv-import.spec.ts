import 'reflect-metadata';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { container } from 'tsyringe';
import { Engine } from 'casework';
import { importCsv } from '../../samples/csv-import/import-csv';
import { Catalog } from '../../samples/csv-import/import-product';

const root = join(__dirname, '../..');
const clean = readFileSync(join(root, 'samples/csv-import/products.csv'), 'utf8');
const separatedBy = (separator: string) => clean.replace(/,(?! )/g, separator);
const HEADER = 'sku,name,category,price,stock,available,released';

async function imported(file: string | Buffer, options = {}, catalog = new Catalog()) {
  const engine = new Engine({ container: container.createChildContainer().registerInstance(Catalog, catalog) });
  const { problems, ignored } = await importCsv(Buffer.from(file), engine, options);
  return {
    products: [...catalog.products.values()],
    problems: problems.map(({ line, column = '', message }) => `${line}:${column} ${message}`),
    ignored,
  };
}

const PRODUCTS = [
  ['0042', 'Café table', 'furniture', 1249.5, 12, true, new Date('2024-03-10')],
  ['0107', 'Lamp, "Aurora"', 'lighting', 89.9, 1500, true, new Date('2023-11-02')],
  ['0311', 'Wool rug 2×3 m', 'textiles', 310, 0, false, undefined],
  ['0480', 'Søren’s stool', 'furniture', 45.25, 64, true, new Date('2024-12-25')],
].map((values) => Object.fromEntries(HEADER.split(',').map((key, index) => [key, values[index]])));

describe('a file gives the same products', () => {
  const german = separatedBy(';')
    .replace('1249.50', '1.249.50')
    .replace(/\.(\d\d);/g, ',$1;');

  it.each([
    ['as it is', clean, {}],
    ...['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'].map((name) => [
      `in marked ${name}`,
      iconv.encode(clean, name, { addBOM: true }),
      {},
    ]),
    ['in a code page that is named', iconv.encode(clean, 'windows-1252'), { encoding: 'windows-1252' }],
    ['with decomposed accents', clean.normalize('NFD'), {}],
    ...['\r\n', '\r', '\r\r\n', '\n\n,,,,,,\n \n'].map((end) => [
      `with ${JSON.stringify(end)} after each row`,
      clean.replaceAll('\n', end),
      {},
    ]),
    ...[';', '\t', '|', ' , '].map((separator) => [
      `separated by ${JSON.stringify(separator)}`,
      separatedBy(separator),
      {},
    ]),
    ['with a title and a sep= line', `sep=;\nPrices, 5" and up; "March\n\n${separatedBy(';')}`, {}],
    ['with a header in capitals', clean.replace(HEADER, HEADER.toUpperCase()), {}],
    ['with an empty column on each side', clean.replace(/^.+$/gm, ',$&,'), {}],
    ['with Ctrl-Z at its end', `${clean}\x1a`, {}],
    ['with decimal commas', german, {}],
    ['with thousands points', german.replace('1500', '1.500'), { decimal: 'comma' }],
    ['with thousands commas', clean.replace('1500', '"1,500"'), { decimal: 'point' }],
    ['with the day first', clean.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3.$2.$1'), { dates: 'dmy' }],
    ['with the month first', clean.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$2/$3/$1'), { dates: 'mdy' }],
  ] as [string, string | Buffer, object][])('%s', async (_, file, options) =>
    expect(await imported(file, options)).toEqual({ products: PRODUCTS, problems: [], ignored: [] }),
  );
});

describe('a bad row', () => {
  it.each([
    ['0001,A,lighting,1,1.500,,', {}, /^2:5 stock could be 1\.500 or 1500: pass --decimal/],
    ['0001,A,lighting,12.50,1,,', { decimal: 'comma' }, /^2:4 price is not written with a decimal comma/],
    ['0001,A,lighting,1,1,,03/04/2024', {}, /^2:7 released needs the order of day and month/],
    ['0001,A,lighting,1,1,,03/04/24', { dates: 'dmy' }, /^2:7 released has a year of two digits/],
    ['0001,A,lighting,1,1,,25/12/2024', { dates: 'mdy' }, /^2:7 released is a date or time that does not exist/],
    ['1,A,lighting,1,1,,', {}, /^2:1 sku must be four digits/],
    ['0001,A,lighting,,1,,', {}, /^2:4 price is required/],
    ['0001,A,lighting,0.0000001,1,,', {}, /^2:4 price must have at most two decimals/],
    ['0001,A,lighting,12,50,1,,', {}, /^2: the header has 7 cells and this row 8/],
    ['0001,A,lighting,1,1', {}, /^2: the header has 7 cells and this row 5/],
  ])('%p is refused with %p, and the next is imported', async (row, options, problem) => {
    const { products, problems } = await imported(`${HEADER}\n${row}\n0002,B,textiles,1,1,,\n`, options);
    expect(problems).toEqual([expect.stringMatching(problem)]);
    expect(products.map(({ sku }) => sku)).toEqual(['0002']);
  });

  it('is found by the line on which it begins, and by its column in this file', async () => {
    const file =
      'Title\r\n\r\nstock,name,sku,price,category\r\n1,"A\r\nB",0001,1,lighting\r\n\r\nx,"C\r\nD",0002,-1,lighting\r\n';
    expect((await imported(file)).problems).toEqual([
      '7:1 stock must be a whole number',
      '7:4 price must not be less than 0',
    ]);
  });
});

it('names a column that it ignores', async () =>
  expect((await imported(clean.replace('released', 'relesed'))).ignored).toEqual(['relesed']));

it.each([
  [iconv.encode(clean, 'windows-1252'), {}, /Line 2 is not valid utf-8.*--encoding/],
  [iconv.encode(clean, 'utf-16le'), {}, /zero bytes.*utf-16le/],
  [clean, { encoding: 'windows-1252' }, /This file is UTF-8/],
  [clean, { encoding: 'klingon' }, /no encoding named "klingon"/],
  ['PK\x03\x04', {}, /workbook/],
  ['\ufeff\n', {}, /empty/],
  [clean.replace(HEADER, ''), {}, /no header/],
  [clean.replace('price', 'cost'), {}, /line 1 has no column named: price/],
  [clean.replace('released', 'price'), {}, /"price" twice/],
  [clean.replace('Wool', '"Wool'), {}, /line 4 has a stray or unclosed quote/],
])('case %#: names the cause when the file cannot be read, and imports nothing', async (file, options, message) => {
  const catalog = new Catalog();
  await expect(imported(file, options, catalog)).rejects.toThrow(message);
  expect(catalog.products.size).toBe(0);
});

describe('the command', () => {
  const command = (...args: string[]) =>
    spawnSync(process.execPath, [require.resolve('ts-node/dist/bin'), '-T', 'samples/csv-import/main.ts', ...args], {
      cwd: root,
      encoding: 'utf8',
    });

  it('imports its own file', () =>
    expect(command()).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('Imported 4 of 4 rows.'),
    }));

  it('reports mistakes as its README shows', () => {
    const { status, stdout, stderr } = command('samples/csv-import/mistakes.csv');
    const shown = readFileSync(join(root, 'samples/csv-import/README.md'), 'utf8').match(/^line \d.*/gm);
    expect([status, stdout]).toEqual([1, expect.stringContaining('Imported 1 of 5 rows.')]);
    expect(stderr.split('\n')).toEqual(expect.arrayContaining(shown));
  });

  it('refuses a bad option', () =>
    expect(command('--dates', 'ymd')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('dates must be one of: dmy, mdy'),
    }));
});
