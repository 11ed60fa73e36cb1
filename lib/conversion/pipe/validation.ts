// What `validate` runs. class-validator does not publish it, and this file alone knows where it is kept.
import {
  getMetadataStorage,
  Validator,
  type MetadataStorage,
  type ValidationError,
  type ValidatorOptions,
} from 'class-validator';
import type { ValidationExecutor } from 'class-validator/types/validation/ValidationExecutor';
import { AT_ONCE } from '../../validation/custom-rules';

// eslint-disable-next-line @typescript-eslint/no-require-imports
const { ValidationExecutor: Executor } = require('class-validator/cjs/validation/ValidationExecutor') as {
  ValidationExecutor: typeof ValidationExecutor;
};

/**
 * class-validator's storage, remembering what it finds for a class under one set of options. Left to itself, it scans
 * every class of the process for each object, which costs more than all that Casework adds.
 */
export function rememberingStorage(): MetadataStorage {
  const storage = getMetadataStorage();
  const remembering = <Key, Rest extends unknown[], Found>(find: (key: Key, ...rest: Rest) => Found) => {
    const known = new WeakMap<object, Found>();
    return (key: Key, ...rest: Rest): Found => {
      if (Object(key) !== key) return find.call(storage, key, ...rest);
      if (!known.has(key as object)) known.set(key as object, find.call(storage, key, ...rest));
      return known.get(key as object) as Found;
    };
  };
  return Object.assign(Object.create(storage), {
    getTargetValidationMetadatas: remembering(storage.getTargetValidationMetadatas),
    groupByPropertyName: remembering(storage.groupByPropertyName),
  });
}

type Task = Parameters<ValidationExecutor['execute']>;

/** `validate`, but with a promise only if a rule is async, and with nested objects that wait while many rules are. */
export class Validation extends Executor {
  private readonly waiting: Task[] = [];

  constructor(options: ValidatorOptions, metadataStorage: MetadataStorage) {
    super(new Validator(), options);
    Object.assign(this, { metadataStorage });
  }

  run(object: object): ValidationError[] | Promise<ValidationError[]> {
    const found: ValidationError[] = [];
    this.start([object, undefined as never, found]);
    if (this.awaitingPromises.length === 0) return this.stripEmptyErrors(found);
    return this.finish().then(() => this.stripEmptyErrors(found));
  }

  override execute(...task: Task): void {
    if (this.awaitingPromises.length < AT_ONCE) super.execute(...task);
    else this.waiting.push(task);
  }

  private start(task: Task): void {
    try {
      this.execute(...task);
    } catch (error) {
      void Promise.allSettled(this.awaitingPromises); // Those that have begun may still reject.
      throw error;
    }
  }

  private async finish(): Promise<void> {
    let next = 0;
    while (this.awaitingPromises.length > 0) {
      const answers = this.awaitingPromises.splice(0);
      await Promise.allSettled(answers);
      await Promise.all(answers);
      while (next < this.waiting.length && this.awaitingPromises.length < AT_ONCE)
        this.start(this.waiting[next++] as Task);
    }
  }
}
