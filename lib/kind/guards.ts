import type { Class } from './types';

export type Dictionary = Record<string, unknown>;

export function isObject(value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null;
}

/** Looks at the length of the prototype chain, so that objects from another realm (jest, vm) count too. */
export function isPlainObject(value: unknown): value is Dictionary {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

/** True for all that `new` can build; arrow functions and methods have no prototype. */
export function isConstructor(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

export function isClass(value: unknown): value is Class {
  // Unlike a plain function's, the prototype of a class or a built-in cannot be replaced.
  return isConstructor(value) && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

/** `instanceof` alone misses the built-ins of another realm. */
function builtIn<T>(type: Class<T>): (value: unknown) => value is T {
  const tag = `[object ${type.name}]`;
  return (value): value is T => value instanceof type || Object.prototype.toString.call(value) === tag;
}

export const isDate = builtIn<Date>(Date);
export const isError = builtIn<Error>(Error);
export const isMap = builtIn<Map<unknown, unknown>>(Map);
export const isPromise = builtIn<Promise<unknown>>(Promise);
export const isRegExp = builtIn<RegExp>(RegExp);
export const isSet = builtIn<Set<unknown>>(Set);

/** The class and its ancestors, the oldest first. */
export function lineageOf(type: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(type);
  return isConstructor(parent) ? [...lineageOf(parent), type] : [type];
}

/** The class of an instance, whatever keys the instance itself holds. */
export function classOf(value: object): Class | undefined {
  const type: unknown = Object.getPrototypeOf(value)?.constructor;
  return isConstructor(type) ? type : undefined;
}

/** Says what sort of thing a value is, and never what it holds. */
export function sortOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return 'a list';
  if (isPlainObject(value)) return 'a plain object';
  return isObject(value) ? `an instance of ${classOf(value)?.name || 'a class'}` : `a ${typeof value}`;
}
