import { Exclude, TransformationType, type ClassTransformOptions } from 'class-transformer';
import { DefinitionError } from '../index';

/** What `instanceToPlain` runs. It calls `transform` for each value that it meets, and `getKeys` for each object. */
interface Executor {
  transform(source: undefined, value: unknown, declaredType?: unknown): unknown;
  getKeys(type: unknown, object: object): string[];
}

type ExecutorClass = new (direction: TransformationType, options: ClassTransformOptions) => Executor;

// `instanceToPlain` has no hook for the values that it meets. This file alone knows where its executor is kept.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const Base: ExecutorClass = require('class-transformer/cjs/TransformOperationExecutor').TransformOperationExecutor;

class Probe {
  hidden = true;
}
Exclude()(Probe.prototype, 'hidden');

/** A bundler may give `class-transformer` and its `cjs` folder a storage each; every `@Exclude` would then be missed. */
const seesDecorators = new Base(TransformationType.CLASS_TO_PLAIN, {}).getKeys(Probe, new Probe()).length === 0;

/** `instanceToPlain`, as a class to extend. */
export class InstanceToPlain extends Base {
  constructor(options: ClassTransformOptions) {
    super(TransformationType.CLASS_TO_PLAIN, options);
    if (seesDecorators) return;
    throw new DefinitionError(
      'The bundle holds two copies of class-transformer. Make the bundler prefer a package\'s "main" to its "module" (mainFields), or leave class-transformer external.',
    );
  }
}
