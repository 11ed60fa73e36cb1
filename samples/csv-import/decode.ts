import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { FileError } from './file-error';

/** By their first bytes. UTF-32 comes first, since its mark begins as that of UTF-16 does. */
const MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be', efbbbf: 'utf-8' };
const WORKBOOK = /^(504b0304|d0cf11e0)/;

/** The file's text, with `\n` for every line end. A byte-order mark wins over `encoding`; a code page is never guessed. */
export function decode(bytes: Buffer, encoding = 'utf-8'): string {
  const start = bytes.toString('hex', 0, 4);
  if (WORKBOOK.test(start)) throw new FileError('This is a workbook or an archive. Save the sheet as "CSV UTF-8".');

  const chosen: string = Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1] ?? encoding;
  if (!iconv.encodingExists(chosen)) throw new FileError(`There is no encoding named "${chosen}".`);
  if (!/^utf/i.test(chosen) && isUtf8(bytes) && bytes.some((byte) => byte > 127)) {
    throw new FileError(`This file is UTF-8, and would be garbled as ${chosen}. Leave out --encoding.`);
  }

  // DOS programs end a file with Ctrl-Z.
  const text = iconv.decode(bytes.at(-1) === 0x1a && chosen === 'utf-8' ? bytes.subarray(0, -1) : bytes, chosen);
  const lines = text.normalize().split(/\r*\n|\r/);
  refuse(lines, '\0', 'holds zero bytes. If the file is UTF-16, pass --encoding utf-16le (or utf-16be).');
  refuse(
    lines,
    '\ufffd',
    `is not valid ${chosen}. Save it as "CSV UTF-8", or name its encoding, as in --encoding windows-1252.`,
  );
  return lines.join('\n');
}

function refuse(lines: readonly string[], character: string, complaint: string): void {
  const index = lines.findIndex((line) => line.includes(character));
  if (index >= 0) throw new FileError(`Line ${index + 1} ${complaint}`);
}
