// Structured clone as JSON. This file alone knows the serialiser.

export type CloneRecord = readonly [type: number | string, value?: unknown];

interface Serialiser {
  serialize(value: unknown): CloneRecord[];
  deserialize(records: readonly CloneRecord[]): unknown;
}

function loadSerialiser(): Serialiser {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import could not say what to install
    return require('@ungap/structured-clone');
  } catch (cause) {
    throw new Error('Casework needs a serialiser to store values. Run: npm install @ungap/structured-clone', { cause });
  }
}

const { serialize, deserialize } = loadSerialiser();

/** The serialiser leaves NaN and Infinity as they are, which JSON would turn into null. They get a record of their own. */
const NOT_FINITE = 'number';
const PRIMITIVE = 0;

export function toRecords(value: unknown): CloneRecord[] {
  return serialize(value).map((record) =>
    typeof record[1] === 'number' && !Number.isFinite(record[1]) ? [NOT_FINITE, String(record[1])] : record,
  );
}

export function fromRecords(records: readonly CloneRecord[]): unknown {
  return deserialize(records.map((record) => (record[0] === NOT_FINITE ? [PRIMITIVE, Number(record[1])] : record)));
}
