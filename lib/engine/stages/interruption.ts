import { abandon } from '../../kind/abandon';
import { classOf, lineageOf, type Dictionary } from '../../kind/guards';
import type { Class } from '../../kind/types';

/**
 * What a pre-condition is stopped by when it reads a bad value. It may be thrown in work that nobody awaits, as after
 * `void this.audit()`, which no code can tell from work that is awaited. There it must not end the process.
 */
export class Interruption extends Error {
  constructor(
    message: string,
    /** Called if it reaches the top of a callback, such as a timer's. */
    readonly onUncaught: (interruption: Interruption) => void,
  ) {
    super(message);
    keepFromProcess();
  }
}

const FATAL = new Set<unknown>(['unhandledRejection', 'uncaughtException', 'uncaughtExceptionMonitor']);
let isKept = false;

/** A listener would not do: it cannot keep the event from the application's own, which usually exits. */
function keepFromProcess(): void {
  if (isKept || typeof process.emit !== 'function') return;
  isKept = true;
  const emit = process.emit as (...args: unknown[]) => boolean;
  process.emit = function (this: unknown, ...args: unknown[]): boolean {
    const [event, error] = args;
    if (!FATAL.has(event) || !(error instanceof Interruption)) return emit.apply(this, args);
    if (event === 'uncaughtException') error.onUncaught(error);
    return true;
  } as typeof process.emit;
}

const asyncMethods = new WeakMap<Class, readonly string[]>();

function asyncMethodsOf(type: Class): readonly string[] {
  const known = asyncMethods.get(type);
  if (known) return known;
  const names = lineageOf(type)
    .flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .flatMap(([name, { value }]) => (value?.[Symbol.toStringTag] === 'AsyncFunction' ? [name] : []));
  asyncMethods.set(type, names);
  return names;
}

/** Where `process` sees no rejections, as under jest, those of the object's own async methods are still handled. */
export function excuseMethods(object: Dictionary): void {
  for (const name of asyncMethodsOf(classOf(object) ?? Object)) {
    const method = object[name];
    if (typeof method !== 'function' || Object.hasOwn(object, name)) continue;
    const excused = function (this: unknown, ...args: unknown[]): Promise<unknown> {
      const work: Promise<unknown> = Promise.resolve(method.apply(this, args)).catch((error: unknown) => {
        if (error instanceof Interruption) abandon(work);
        throw error;
      });
      return work;
    };
    Object.defineProperty(object, name, { value: excused, writable: true, configurable: true });
  }
}
