import { PortableCopy, type SecretPolicy } from './portable';

type CloneRecord = readonly [type: number | string, value?: unknown];

/** A value as JSON: itself where JSON can hold it, so that dashboards show it, else a structured clone's records. */
export type Packed = { readonly json?: unknown } | { readonly clone: readonly CloneRecord[] };

interface Serialiser {
  serialize(value: unknown): CloneRecord[];
  deserialize(records: readonly CloneRecord[]): unknown;
}

function loadSerialiser(): Serialiser {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import could not say what to install
    return require('@ungap/structured-clone');
  } catch (cause) {
    throw new Error('casework/bullmq needs a serialiser. Run: npm install @ungap/structured-clone', { cause });
  }
}

const { serialize, deserialize } = loadSerialiser();

/** The serialiser leaves NaN and Infinity as they are, which JSON would turn into null. They get a record of their own. */
const NOT_FINITE = 'number';
const PRIMITIVE = 0;

/** Throws `NotPortable`, with a path that starts at `name`, if the value would not come back as it is. */
export function pack(value: unknown, name: string, secrets: SecretPolicy): Packed {
  if (value === undefined) return {};
  const portable = new PortableCopy(name, secrets);
  const copy = portable.of(value);
  if (portable.isJson) return { json: copy };
  const clone = serialize(copy).map((record): CloneRecord =>
    typeof record[1] === 'number' && !Number.isFinite(record[1]) ? [NOT_FINITE, String(record[1])] : record,
  );
  return { clone };
}

export function unpack(packed: Packed): unknown {
  if (!('clone' in packed)) return packed.json;
  return deserialize(
    packed.clone.map((record) => (record[0] === NOT_FINITE ? [PRIMITIVE, Number(record[1])] : record)),
  );
}
