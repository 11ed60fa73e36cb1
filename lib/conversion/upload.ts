import { isObject } from '../kind/guards';

/**
 * An upload of multer or `@fastify/multipart` as a `File`; anything else as it is. Only a real Buffer counts, which
 * no JSON or form can make. One that names a path is never opened.
 */
export function fileOf(value: unknown): unknown {
  if (!isObject(value)) return value;
  const { buffer, _buf, originalname, filename, mimetype } = value;
  const [bytes, name] = [buffer ?? _buf, originalname ?? filename];
  if (!globalThis.Buffer?.isBuffer(bytes) || typeof name !== 'string') return value;
  return new File([bytes as unknown as Blob], name, { type: typeof mimetype === 'string' ? mimetype : '' });
}
