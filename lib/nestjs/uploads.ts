import { PayloadTooLargeException, HttpException } from '@nestjs/common';
import { openAsBlob } from 'node:fs';
import { Kind } from '../index';
import { unfold } from '../internal';

type Dictionary = Record<string, unknown>;

interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly buffer?: Buffer;
  readonly path?: string;
}

interface FastifyPart {
  readonly type: 'file' | 'field';
  readonly fieldname: string;
  readonly value?: unknown;
  readonly filename?: string;
  readonly mimetype: string;
  readonly filepath?: string;
  /** All parts of the request, by name. */
  readonly fields: Dictionary;
  toBuffer(): Promise<Buffer>;
}

/** What multer and `@fastify/multipart` put on a request. Only they write these, so a path here is no client's. */
export interface Uploading {
  readonly headers: Dictionary;
  readonly body?: unknown;
  readonly file?: MulterFile;
  readonly files?: MulterFile[] | Record<string, MulterFile[]>;
  readonly savedRequestFiles?: FastifyPart[] | null;
  parts?(): AsyncIterable<FastifyPart>;
}

export interface Form {
  readonly body: unknown;
  readonly files?: Dictionary;
}

type Entry = [name: string, value: unknown];

/** The fields and the files of a multipart request. */
export function formOf(request: Uploading): Promise<Form> {
  // To `@fastify/multipart`, `file` and `files` are methods. Nest 12's interceptors for Fastify set them as multer does.
  const [file, files] = [request.file, request.files].map((each) => (typeof each === 'object' ? each : undefined));
  return request.parts && !file && !files
    ? fromFastify(request)
    : fromMulter({ body: request.body, file, files } as Uploading);
}

async function fromMulter({ body, file, files = [] }: Uploading): Promise<Form> {
  const uploads = [...(file ? [file] : []), ...Object.values(files).flat()];
  const entries = uploads.map(async (upload): Promise<Entry> => {
    const { fieldname, originalname, mimetype: type, buffer, path } = upload;
    const bytes = buffer ?? (path === undefined ? undefined : await openAsBlob(path));
    // Another storage has sent the bytes elsewhere, and only its record is left.
    return [fieldname, bytes ? new File([bytes as Blob], originalname, { type }) : upload];
  });
  return { body, files: grouped(await Promise.all(entries)) };
}

async function fromFastify(request: Uploading): Promise<Form> {
  const { body, savedRequestFiles: saved } = request;
  const attached = Kind.Object.is(body) ? Object.values(body).flat() : [];
  // Under `attachFieldsToBody: 'keyValues'`, the body already holds the values.
  if (!attached.every(isPart)) return { body: unfold(body as Dictionary) };
  const read = body ? attached : (Object.values(saved?.[0]?.fields ?? {}).flat() as FastifyPart[]);
  const parts = saved
    ? [...read.filter(({ type }) => type === 'field'), ...saved]
    : body
      ? read
      : (request.parts?.() ?? []);

  const fields: Entry[] = [];
  const files: Entry[] = [];
  try {
    for await (const part of parts) {
      const { fieldname, filename, filepath, mimetype: type } = part;
      if (part.type === 'field') fields.push([fieldname, part.value]);
      else {
        const bytes = filepath ? await openAsBlob(filepath) : await part.toBuffer();
        // A browser sends a file input that was left empty as a nameless file.
        if (filename) files.push([fieldname, new File([bytes as Blob], filename, { type })]);
      }
    }
  } catch (error) {
    const { statusCode, message } = Object(error);
    if (statusCode === 413) throw new PayloadTooLargeException(message, { cause: error });
    throw statusCode ? new HttpException(message, statusCode, { cause: error }) : error;
  }
  return { body: grouped(fields), files: grouped(files) };
}

/** A part lists itself among the request's fields, which no JSON can do. */
function isPart(value: unknown): value is FastifyPart {
  const { fields, fieldname } = Object(value);
  return [Object(fields)[fieldname]].flat().includes(value) && value !== undefined;
}

/** A name that comes several times is a list. */
function grouped(entries: readonly Entry[]): Dictionary {
  const values = new Map<string, unknown[]>();
  for (const [name, value] of entries) if (!values.get(name)?.push(value)) values.set(name, [value]);
  return unfold(Object.fromEntries([...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]])));
}
