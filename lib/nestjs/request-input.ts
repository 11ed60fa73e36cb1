import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { Kind } from '../index';
import { INCIDENTAL, unfold } from '../internal';
import { formOf, type Form, type Uploading } from './uploads';

type Dictionary = Record<string, unknown>;

interface Request extends Uploading {
  readonly params?: Dictionary;
  readonly query?: Dictionary;
}

const parameter = createParamDecorator((_data: unknown, context: ExecutionContext): unknown => {
  if (context.getType() !== 'http')
    throw new TypeError('@RequestInput() reads an HTTP request. Here, use @Args() or @Payload().');
  const request = context.switchToHttp().getRequest<Request>();
  const type = String(request.headers['content-type']).toLowerCase();
  if (type.startsWith('multipart/')) return formOf(request).then((form) => merge(request, form));
  // Earlier versions of Express's parser make `{}` of no body at all.
  const isAbsent = !('content-type' in request.headers) && Object.keys(Object(request.body)).length === 0;
  const body = isAbsent ? undefined : request.body;
  return merge(request, { body: type.includes('urlencoded') && Kind.Object.is(body) ? unfold(body) : body });
});

/**
 * The route's whole input. The path wins over uploads, then the body, then the query.
 * A body that is no object is given alone.
 *
 * @example
 * @Put(':slug') put(@RequestInput() input: unknown) { return this.rename.execute(input); }
 */
export function RequestInput(): ParameterDecorator {
  return parameter();
}

/** A file may belong to a nested object, as `profile[avatar]` does. */
function withFiles(fields: object, files: object): Dictionary {
  const entries = Object.entries(files).map(([key, file]) => {
    const field: unknown = Object.hasOwn(fields, key) ? (fields as Dictionary)[key] : undefined;
    if (Kind.Object.is(file) && Kind.Object.is(field)) return [key, withFiles(field, file)];
    const areObjects = (list: unknown): list is object[] => Array.isArray(list) && list.every(Kind.Object.is);
    return [
      key,
      areObjects(field) && (Kind.Object.is(file) || areObjects(file)) ? Object.values(withFiles(field, file)) : file,
    ];
  });
  return { ...fields, ...Object.fromEntries(entries) };
}

function merge({ params, query = {} }: Request, { body, files }: Form): unknown {
  if (body !== undefined && !Kind.Object.is(body)) return body;
  const fromQuery = unfold(query);
  const input: Record<PropertyKey, unknown> = { ...fromQuery, ...(files ? withFiles(body ?? {}, files) : body) };
  // An optional part of the path that is absent leaves its key to the others.
  const inPath = Object.entries(params ?? {}).filter(([, value]) => value !== undefined);
  for (const [key, value] of inPath) input[key] = value;

  const isSent = (key: string): boolean => Object.hasOwn(body ?? {}, key) || Object.hasOwn(files ?? {}, key);
  const besideBody = (body ?? files) ? Object.keys(fromQuery).filter((key) => !isSent(key)) : [];
  const incidental = [...inPath.map(([key]) => key), ...besideBody];
  if (incidental.length > 0) input[INCIDENTAL] = incidental;
  return input;
}
