import { readFileSync } from 'node:fs';

/** A fault of the request file, worded for the person who wrote it. */
export class BadRequestFile extends Error {}

export interface Line {
  readonly number: number;
  readonly text: string;
}

export interface Request {
  readonly login: string;
  readonly action: string;
  readonly body: unknown;
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'there is no permission to read it',
};

/** The lines that hold a request: neither blank nor a comment. */
export function readLines(path: string): Line[] {
  const lines = decode(readBytes(path))
    .split(/\r\n?|\n/)
    .map((text, index) => ({ number: index + 1, text: text.trim() }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'));
  if (lines.length === 0) throw new BadRequestFile('it holds no request');
  return lines;
}

/** A line is `<caller> <action> <body>`, and the body is JSON or a form. */
export function parseRequest(text: string): Request {
  // The decoder puts this character in place of bytes that it cannot read.
  if (text.includes('\uFFFD')) throw new BadRequestFile('this line is not valid UTF-8; save the file as UTF-8');
  const [, login, action, body = ''] = /^([\w-]+)\s+([\w-]+)(?:\s+(.*))?$/s.exec(text) ?? [];
  if (login === undefined || action === undefined) {
    throw new BadRequestFile('a request is "<caller> <action> <body>", such as: ada create projectId=1&name=notes');
  }
  return { login, action, body: parseBody(body) };
}

function parseBody(body: string): unknown {
  if (body === '' || /^[^{["]+=/.test(body)) return new URLSearchParams(body);
  try {
    return JSON.parse(body);
  } catch (error) {
    throw new BadRequestFile(`the body is neither a form nor valid JSON (${(error as Error).message})`);
  }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new BadRequestFile(REASONS[code] ?? message);
  }
}

/** UTF-8, or UTF-16 with a byte-order mark, as Windows writes it. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const text = new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(bytes);
  if (text.includes('\0')) throw new BadRequestFile('it holds NUL bytes, which text does not; save it as UTF-8');
  return text;
}
