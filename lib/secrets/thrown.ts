// A thrown error goes on unchanged, so the secrets of the calls that it left are kept beside it.
import { isObject } from '../kind/guards';
import { Secrets } from './secrets';

/** One error may leave any number of calls, as that of a cached connection does. */
const RECENT = 16;

const behind = new WeakMap<object, { quoted: Secrets; recent: Secrets[] }>();

export function noteThrown(error: unknown, secrets: Secrets): void {
  if (secrets.names.size === 0 || !isObject(error)) return;
  const { quoted, recent } = behind.get(error) ?? { quoted: new Secrets(), recent: [] };
  behind.set(error, { quoted, recent });
  if (recent.includes(secrets) || recent.push(secrets) <= RECENT) return;
  // An older call is forgotten, unless the error's own words still need it.
  const oldest = recent.shift() as Secrets;
  const message = quoted.scrub(String(error.message));
  if (oldest.scrub(message) !== message) quoted.include(oldest);
}

export function secretsBehind(error: unknown): Secrets {
  const { quoted = new Secrets(), recent = [] } = behind.get(error as object) ?? {};
  return [quoted, ...recent].reduce((all, each) => all.include(each), new Secrets());
}

/** Masks a text of an error, which may also have left calls that share no secrets with this one. */
export function scrubError(error: object, text: string, secrets: Secrets): string {
  const known = behind.get(error);
  const all = new Set(known ? [secrets, known.quoted, ...known.recent] : [secrets]);
  return [...all].reduce((masked, each) => each.scrub(masked), text);
}
