import { types } from 'node:util';
import type { BinaryRecipe } from './packed';

const VIEWS = {
  DataView,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

/** Binary data, taken apart. Only a Blob's bytes have to be waited for. */
export interface Binary extends Omit<BinaryRecipe, 'index'> {
  readonly base64: string | Promise<string>;
}

/** `binary` is the name of the value's class. Gives nothing for what is no binary data, and for a subclass. */
export function takeApart(value: object, binary: string): Binary | undefined {
  if (binary === 'ArrayBuffer' && types.isArrayBuffer(value)) return { binary, base64: base64Of(value) };
  if ((binary === 'Buffer' || Object.hasOwn(VIEWS, binary)) && ArrayBuffer.isView(value))
    return { binary, base64: base64Of(value.buffer, value.byteOffset, value.byteLength) };
  if ((binary !== 'Blob' && binary !== 'File') || !(value instanceof Blob)) return undefined;
  const { type, name, lastModified } = value as File;
  return { binary, type, ...(binary === 'File' && { name, lastModified }), base64: value.arrayBuffer().then(base64Of) };
}

function base64Of(buffer: ArrayBufferLike, offset?: number, length?: number): string {
  return Buffer.from(buffer, offset, length).toString('base64');
}

export function putTogether({ binary, type, name = '', lastModified }: BinaryRecipe, base64: string): object {
  // A copy, since a small Buffer shares its memory with others.
  const bytes = new Uint8Array(Buffer.from(base64, 'base64'));
  const { buffer } = bytes;
  if (binary === 'ArrayBuffer') return buffer;
  if (binary === 'Buffer') return Buffer.from(buffer);
  if (binary === 'Blob') return new Blob([bytes], { type });
  if (binary === 'File') return new File([bytes], name, { type, lastModified });
  if (!Object.hasOwn(VIEWS, binary)) throw new TypeError(`${binary} is no binary type.`);
  return new (VIEWS[binary as keyof typeof VIEWS] as new (buffer: ArrayBuffer) => object)(buffer);
}
