// What `plainToInstance` runs. class-transformer does not publish it, and this file alone knows where it is kept.
/* eslint-disable @typescript-eslint/no-require-imports */
import { Exclude, TransformationType, type ClassTransformOptions } from 'class-transformer';
import { isObject, isPlainObject, type Dictionary } from '../../kind/guards';
import type { Class } from '../../kind/types';

interface Transformation {
  transform(source: undefined, value: unknown, type: unknown, ...rest: unknown[]): unknown;
  applyCustomTransformations(value: unknown, type: Class, key: string, ...rest: unknown[]): unknown;
  getKeys(type: unknown, object: object, isMap: boolean): string[];
}

type TransformationClass = new (direction: TransformationType, options: ClassTransformOptions) => Transformation;

/** Each build of class-transformer sees only its own decorators. Node runs the first; a bundler may pick another. */
const BUILDS: (() => { TransformOperationExecutor: TransformationClass })[] = [
  () => require('class-transformer/cjs/TransformOperationExecutor'),
  () => require('class-transformer/esm5/TransformOperationExecutor'),
  () => require('class-transformer/esm2015/TransformOperationExecutor'),
];

function buildInUse(): TransformationClass | undefined {
  class Probe {}
  Exclude()(Probe.prototype, 'hidden');
  const seesDecorators = (load: (typeof BUILDS)[number]): boolean =>
    new (load().TransformOperationExecutor)(TransformationType.PLAIN_TO_CLASS, {}).getKeys(Probe, { hidden: 1 }, false)
      .length === 0;
  try {
    return BUILDS.find(seesDecorators)?.().TransformOperationExecutor;
  } catch {
    return undefined;
  }
}

const inUse = buildInUse();
const Transformation = inUse ?? (Object as unknown as TransformationClass);

const KEYS_AT_ONCE = 100;

/** `plainToInstance`, but in linear time for an object of many keys, and able to say where it threw. */
export class CarefulTransformation extends Transformation {
  /** After a throw: the values that lead to it, and the property whose `@Transform` it came from. */
  readonly trail: unknown[] = [];
  thrower: { readonly type: Class; readonly name: string } | undefined;

  /** There is none if the build that the user's decorators write to cannot be reached. */
  static of(options: ClassTransformOptions | undefined): CarefulTransformation | undefined {
    return inUse && new this(TransformationType.PLAIN_TO_CLASS, { exposeUnsetFields: true, ...options });
  }

  override transform(source: undefined, value: unknown, type: unknown, ...rest: unknown[]): unknown {
    this.trail.push(value);
    const transformed = super.transform(source, value, type, ...rest);
    this.trail.pop();
    return transformed;
  }

  override applyCustomTransformations(value: unknown, type: Class, name: string, ...rest: unknown[]): unknown {
    this.thrower = { type, name };
    const transformed = super.applyCustomTransformations(value, type, name, ...rest);
    this.thrower = undefined;
    return transformed;
  }

  override getKeys(type: unknown, object: Dictionary, isMap: boolean): string[] {
    const all = isPlainObject(object) && !isMap ? Object.keys(object) : [];
    if (all.length <= KEYS_AT_ONCE) return super.getKeys(type, object, isMap);
    const keys = new Set<string>();
    for (let start = 0; start < all.length; start += KEYS_AT_ONCE) {
      const part = Object.fromEntries(all.slice(start, start + KEYS_AT_ONCE).map((key) => [key, 0]));
      for (const key of super.getKeys(type, part, false)) keys.add(key);
    }
    return [...keys];
  }

  /** The keys that lead to where it threw. */
  get path(): string[] {
    return this.trail.slice(1).flatMap((value, index) => {
      const holder = this.trail[index];
      return (isObject(holder) && Object.keys(holder).find((key) => Object.is(holder[key], value))) || [];
    });
  }
}
