import type { Class } from '../kind/types';
import { PlainCopy, type SecretPolicy } from './copy';
import { CannotTravel, type Packed, type Version } from './packed';
import { toRecords } from './records';

/**
 * Turns the values that are stored together into JSON.
 *
 * @example
 * const packer = new Packer(PlaceOrder);
 * const input = packer.pack(given, 'input');
 * await packer.reading;
 * await store({ version: packer.version, input });
 */
export class Packer {
  /** The oldest format that holds all that was packed. */
  version: Version = 1;
  /** Set once a Blob or File was met. What was packed is whole only when this has resolved. */
  reading: Promise<unknown> | undefined;

  /** Instances of the classes that the use case takes as input can travel. Without one, it keeps to version 1. */
  constructor(private readonly useCase?: Class) {}

  /** Throws `CannotTravel`, with a path that starts at `name`, if the value would not come back as it is. */
  pack(value: unknown, name: string, secrets: SecretPolicy = {}): Packed {
    if (value === undefined) return {};
    const plain = new PlainCopy(name, secrets, this.useCase);
    const copy = plain.of(value);
    if (plain.isJson) return { json: copy };
    if (plain.recipes === undefined) return { clone: toRecords(copy) };

    this.version = 2;
    const packed = { rebuild: toRecords([copy, plain.recipes]), bytes: plain.bytes as string[] };
    if (plain.bytes.some((each) => typeof each !== 'string')) {
      const read = Promise.all(plain.bytes).then(
        (bytes) => (packed.bytes = bytes),
        (cause) => Promise.reject(new CannotTravel(`${name} holds a Blob or File that could not be read.`, { cause })),
      );
      this.reading = Promise.all([this.reading, read]);
      this.reading.catch(() => undefined); // Nobody waits for it, if the next value is refused.
    }
    return packed;
  }
}
