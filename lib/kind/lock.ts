import { isDate, isMap, isRegExp, isSet } from './guards';

const locks = new WeakSet<object>();
const DATE_SETTERS = Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'));
const URL_PARTS = 'href protocol username password host hostname port pathname search hash'.split(' ');

/** The members by which a built-in changes what `Object.freeze` does not reach. */
function mutatorsOf(value: object): readonly string[] {
  if (isSet(value)) return ['add', 'delete', 'clear'];
  if (isMap(value)) return ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'];
  if (value instanceof URLSearchParams) return ['append', 'delete', 'set', 'sort'];
  if (value instanceof URL) return URL_PARTS;
  return isDate(value) ? DATE_SETTERS : [];
}

/** False for a built-in that somebody else has frozen, and whose methods can no longer be replaced. */
export function canLock(value: object): boolean {
  return Object.isExtensible(value) || locks.has(value) || mutatorsOf(value).length === 0;
}

/** Freezes the value, and makes its changing methods throw. `subject` begins their message. */
export function locked<T extends object>(value: T, subject: string): T {
  const mutators = locks.has(value) ? [] : mutatorsOf(value);
  const refuse = (): never => {
    throw new TypeError(`${subject} cannot be changed. Make a copy of it first.`);
  };
  for (const name of mutators) {
    const part: unknown = Reflect.get(value, name);
    Object.defineProperty(value, name, typeof part === 'string' ? { get: () => part, set: refuse } : { value: refuse });
  }
  if (mutators.length > 0) locks.add(value);
  if (value instanceof URL && canLock(value.searchParams)) locked(value.searchParams, subject);
  // Such a pattern writes its `lastIndex` whenever it is used.
  return isRegExp(value) && (value.global || value.sticky) ? Object.seal(value) : Object.freeze(value);
}
