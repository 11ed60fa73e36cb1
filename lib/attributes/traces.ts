// A decorator is recorded for its class, in this copy of Casework. These traces show one that has got away from there.
import 'reflect-metadata';
import type { Class } from '../kind/types';

/** Every copy of Casework shares this key, and has a `methods` of its own. */
const DECORATED_BY = Symbol.for('casework.decoratedBy');
const methods = new WeakMap<object, Class>();

export function leaveTrace(owner: Class, name: string): void {
  const copies: Map<string, object> = Reflect.getOwnMetadata(DECORATED_BY, owner) ?? new Map();
  Reflect.defineMetadata(DECORATED_BY, copies.set(name, methods), owner);
  const method: unknown = Object.getOwnPropertyDescriptor(owner.prototype, name)?.value;
  if (typeof method === 'function') methods.set(method, owner);
}

/** The members of this very class that another copy of Casework decorated. */
export function decoratedByAnotherCopy(owner: Class): string[] {
  const copies: Map<string, object> = Reflect.getOwnMetadata(DECORATED_BY, owner) ?? new Map();
  return [...copies].flatMap(([name, copy]) => (copy === methods ? [] : [name]));
}

/** The class in which a method was decorated. */
export function decoratedIn(method: unknown): Class | undefined {
  return methods.get(method as object);
}
