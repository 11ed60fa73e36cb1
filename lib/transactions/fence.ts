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
          if (key === 'unsafe') throw error; // postgres.js answers with a builder, not a promise.
          return Promise.reject(error);
        }
        return Reflect.apply(member, target, args);
      };
    },
  });
}
