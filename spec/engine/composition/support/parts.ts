import { Step, UseCase, type StepCall, type UseCaseOptions } from 'casework';

type Member = (value: any, context: any, call: StepCall<any>) => unknown;

/** A use case with no attributes and the one step `run`. */
export function oneStep(name: string, run: Member, options: UseCaseOptions & { undo?: Member } = {}): any {
  const { undo, ...rest } = options;

  @UseCase({ allow: ['undecoratedMethod'], ...rest })
  class OneStep {
    @Step(undo ? { undo: 'undo' } : {})
    run(value: unknown, context: unknown, call: StepCall): any {
      return run(value, context, call);
    }

    protected undo(value: unknown, context: unknown, call: StepCall) {
      return undo?.(value, context, call);
    }
  }
  return Object.defineProperty(OneStep, 'name', { value: name });
}

/** A use case that logs `name` when it runs and `undo name` when it is undone. */
export function logged(log: string[], name: string, run: Member = () => undefined, options: UseCaseOptions = {}): any {
  return oneStep(name, (...args) => (log.push(name), run(...args)), {
    ...options,
    undo: () => void log.push(`undo ${name}`),
  });
}

/** A well-behaved driver that only logs. */
export function loggingDriver(log: string[]) {
  return async (work: (handle: unknown) => Promise<void>) => {
    log.push('begin');
    try {
      await work('handle');
    } catch (error) {
      log.push('rollback');
      throw error;
    }
    log.push('commit');
  };
}

export const throwing = (error: unknown) => (): never => {
  throw error;
};

/** Lets everything that is already queued run. */
export const tick = () => new Promise<void>((resolve) => setImmediate(resolve));

export const rejectionOf = (promise: PromiseLike<unknown>): Promise<any> =>
  Promise.resolve(promise).then(
    (value) => Promise.reject(new Error(`Expected a rejection, got ${JSON.stringify(value)}`)),
    (error) => error,
  );

export const untilAborted = ({ signal }: StepCall<any>) =>
  new Promise<void>((resolve) => (signal!.aborted ? resolve() : signal!.addEventListener('abort', () => resolve())));
