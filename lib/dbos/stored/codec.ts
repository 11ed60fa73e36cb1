import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Class } from '../../index';
import { exempt, markFinal, type Secrets } from '../../internal';
import type { SecretPolicy } from '../../travel/copy';
import { CannotTravel, type Packed } from '../../travel/packed';
import { Packer } from '../../travel/packer';
import { unpack } from '../../travel/unpack';
import { DurableError, messageOf } from '../error';
import type { Sealed } from './format';

const REFUSAL = 'PostgreSQL would hold it as plain text. Pass an id in its place, or give launch an "encryptionKey".';
const ENCRYPTED = 'aes-256-gcm:';
const NONCE = 12;
const TAG = 16;

export type Values = Record<string, unknown>;

export function unstorable(place: string, fault: string): DurableError {
  const error = new DurableError('unstorable', `${place}: ${fault}`);
  markFinal(error);
  return error;
}

/** Turns values into what can be stored, and back. */
export class Codec {
  /** The first encrypts, and any may decrypt. */
  private readonly keys: readonly Buffer[];

  constructor(
    private readonly scope: Class,
    keys: readonly (string | Uint8Array)[],
  ) {
    this.keys = keys.map((key) => Buffer.from(hkdfSync('sha256', key, '', 'casework/dbos', 32)));
  }

  /** Rejects, with `place` and a path that starts at the value's name, if one would not come back as it is. */
  async pack(values: Values, place: string, secrets: Secrets): Promise<Packed> {
    const packer = new Packer(this.scope);
    const policy: SecretPolicy =
      this.keys.length > 0 ? {} : { hides: (holder, key) => secrets.covers(holder, key), refusal: REFUSAL };
    try {
      // Without `undefined`, most records are plain JSON, which a dashboard can show.
      const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
      const packed = packer.pack(exempt(given), '', policy);
      if (packer.reading) await packer.reading;
      return packed;
    } catch (error) {
      const fault = error instanceof CannotTravel ? error.message : `reading a value threw: ${messageOf(error)}`;
      throw unstorable(place, secrets.scrub(fault.replace(/^\./, '').replace(/^ /, 'a value ')));
    }
  }

  /** Each call gives a copy of its own. */
  unpack(packed: Packed): Values {
    try {
      return unpack('json' in packed ? JSON.parse(JSON.stringify(packed)) : packed, this.scope) as Values;
    } catch (cause) {
      const fault = cause instanceof CannotTravel ? cause.message : 'is damaged.';
      throw new DurableError('unreadable', `A stored value ${fault}`, { cause });
    }
  }

  seal(record: object): Sealed {
    const [key] = this.keys;
    const json = JSON.stringify(record);
    if (key === undefined) return json;
    const nonce = randomBytes(NONCE);
    const cipher = createCipheriv('aes-256-gcm', key, nonce);
    const text = Buffer.concat([cipher.update(json, 'utf8'), cipher.final()]);
    return ENCRYPTED + Buffer.concat([nonce, cipher.getAuthTag(), text]).toString('base64');
  }

  open<T>(sealed: Sealed): T {
    if (!sealed.startsWith(ENCRYPTED)) return JSON.parse(sealed);
    const bytes = Buffer.from(sealed.slice(ENCRYPTED.length), 'base64');
    for (const key of this.keys) {
      try {
        const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, NONCE), { authTagLength: TAG });
        decipher.setAuthTag(bytes.subarray(NONCE, NONCE + TAG));
        return JSON.parse(Buffer.concat([decipher.update(bytes.subarray(NONCE + TAG)), decipher.final()]).toString());
      } catch {
        // It may be for the next key.
      }
    }
    throw new DurableError('unreadable', 'The run is encrypted, and no "encryptionKey" of this process opens it.');
  }
}
