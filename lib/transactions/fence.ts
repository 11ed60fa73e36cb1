import type { Check } from './driver';

/**
 * A view of a driver's connection that sends nothing once `check` throws. The drivers themselves would send it, into
 * whichever transaction has the connection by then.
 */
export function fenced<Client extends object>(client: Client, check: Check): Client {
  return new Proxy(client, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function' || key === 'constructor') return member;
      return (...args: unknown[]): unknown => {
        try {
          if (key === 'query' || key === 'exec' || key === 'sql' || key === 'unsafe') check();
        } catch (error) {
          // Nobody awaits the answer to a callback, nor postgres.js's builder.
          if (key === 'unsafe' || typeof args.at(-1) === 'function') throw error;
          return Promise.reject(error);
        }
        return Reflect.apply(member, target, args);
      };
    },
  });
}

/** The same for a method of an object that serves one transaction only. */
export function fence<Key extends string>(
  owner: Record<Key, (...args: never[]) => unknown>,
  key: Key,
  check: Check,
): void {
  const send = owner[key];
  owner[key] = async (...args) => (check(), send.apply(owner, args));
}
