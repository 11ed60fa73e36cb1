import { classOf, lineageOf } from '../../kind/guards';
import { INSPECT } from '../../secrets/masking';

/**
 * The context with a grant's values over it. The caller's object is not changed, and may be frozen or have private
 * fields: its getters and methods run on the object itself, and what a member writes goes through to it.
 */
export function viewOf(context: unknown, granted: object): object {
  // The target is not the context, since a proxy cannot show a frozen target's keys with other values.
  return new Proxy(new View(Object(context), granted), HANDLER);
}

class View {
  readonly granted: Record<PropertyKey, unknown>;
  private methods: Map<unknown, unknown> | undefined;

  constructor(
    readonly context: object,
    granted: object,
  ) {
    this.granted = { ...granted };
  }

  holderOf(key: PropertyKey): object {
    return Object.hasOwn(this.granted, key) ? this.granted : this.context;
  }

  get(key: PropertyKey): unknown {
    const holder = this.holderOf(key);
    const value: unknown = Reflect.get(holder, key);
    if (typeof value !== 'function' || !isMethodOf(holder, key)) return value;
    const methods = (this.methods ??= new Map());
    if (!methods.has(value)) methods.set(value, value.bind(holder));
    return methods.get(value);
  }

  /** A member's own write wins over the grant. */
  written(key: PropertyKey, done: boolean): boolean {
    return done && delete this.granted[key];
  }

  /** Node looks past a proxy, at its target, and calls this on the proxy. */
  [INSPECT](): object {
    return { ...this };
  }
}

/** A function that the object merely holds keeps its identity, and those that every object has work on the view. */
function isMethodOf(object: object, key: PropertyKey): boolean {
  if (key === 'constructor' || Object.hasOwn(object, key)) return false;
  const owners = lineageOf(classOf(object) ?? Object).filter(({ name }) => name !== 'Object');
  return owners.some(({ prototype }) => Object.getOwnPropertyDescriptor(prototype, key)?.value !== undefined);
}

const HANDLER: ProxyHandler<View> = {
  get: (view, key) => view.get(key),
  has: (view, key) => key in view.holderOf(key),
  ownKeys: ({ context, granted }) => [...new Set([...Reflect.ownKeys(context), ...Reflect.ownKeys(granted)])],
  getPrototypeOf: ({ context }) => Reflect.getPrototypeOf(context),
  preventExtensions: () => false,
  getOwnPropertyDescriptor(view, key) {
    const descriptor = Reflect.getOwnPropertyDescriptor(view.holderOf(key), key);
    return descriptor && { ...descriptor, configurable: true };
  },
  set: (view, key, value) => view.written(key, Reflect.set(view.context, key, value)),
  defineProperty: (view, key, descriptor) => view.written(key, Reflect.defineProperty(view.context, key, descriptor)),
  deleteProperty: (view, key) => view.written(key, Reflect.deleteProperty(view.context, key)),
};
