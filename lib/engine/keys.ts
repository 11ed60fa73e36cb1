// Idempotency keys. A key is worked out from where its step stands in the call, so it costs nothing until it is read.

/** The option by which a job or a durable run gives a call the keys of its earlier attempts. */
export const KEYS = Symbol.for('casework.keys');

/** All that must be kept for the keys to come out the same again. */
export interface KeyStore {
  readonly root: string;
  /** How often the step at each path has been undone. The engine counts here. */
  readonly undone: Record<string, number>;
  /** Called and awaited after each count, to store it. */
  onUndone?(): unknown;
}

/** Where a step, or a call that it started, stands in the outermost call. */
export interface Place {
  readonly outer: Place | undefined;
  readonly name: string;
}

export function newKeyStore(): KeyStore {
  return { root: crypto.randomUUID(), undone: {} };
}

/** A UUID, since that is the one form that every service takes. */
export function keyAt({ root, undone }: KeyStore, place: Place): string {
  const paths = pathsTo(place);
  const generation = paths.reduce((sum, path) => sum + (undone[path] ?? 0), 0);
  const hex = hash(JSON.stringify([root, paths.at(-1), generation]));
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-8$3-8$4-');
}

/** Gives the step, and all inside it, new keys: what they did under the old ones has been taken back. */
export function countUndo(store: KeyStore, place: Place): unknown {
  const path = pathsTo(place).at(-1) as string;
  store.undone[path] = (store.undone[path] ?? 0) + 1;
  return store.onUndone?.();
}

function pathsTo({ outer, name }: Place): string[] {
  const paths = outer ? pathsTo(outer) : [];
  paths.push(`${paths.at(-1) ?? ''}/${name.replace(/[\\/]/g, '\\$&')}`);
  return paths;
}

/** FNV-1a of 128 bits, stirred so that like paths give unlike keys. Stored runs rely on it, so it must never change. */
function hash(text: string): string {
  const times = (value: bigint, odd: bigint): bigint => BigInt.asUintN(128, value * odd);
  let state = 0x6c62272e07bb014262b821756295c58dn;
  for (const byte of new TextEncoder().encode(text)) state = times(state ^ BigInt(byte), (1n << 88n) + 0x13bn);
  for (let round = 0; round < 3; round++) state = times(state ^ (state >> 64n), 0x9e3779b97f4a7c15f39cc0605cedc835n);
  return state.toString(16).padStart(32, '0');
}
