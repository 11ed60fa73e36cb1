import type { Retry } from '../../definition/definition';
import { DefinitionError } from '../../outcome/definition-error';
import type { Result } from '../../outcome/outcome';
import { exempt } from '../../secrets/marks';
import { exceptionIn, isFinal } from '../errors';
import type { Run } from '../run';
import { sleep } from '../signals';
import { retryOf, type Wrapper } from '../stage';
import { after, afterTrying, orThrow, Thrown, type Eventually } from '../wait';

const DEFAULT_DELAY = 50;

/** Tries a step or a use case again after an exception. By then `isolation` has taken the failed attempt back. */
export const retry: Wrapper = (stage, part) => {
  const policy = retryOf(part);
  if (policy === undefined) return stage;
  const place = `${part.definition.name}${part.member ? `.${part.member.name}` : ''}`;

  return (first, fed) => {
    const canWait = first.execution.mode !== 'sync';
    if (!canWait && policy.delay)
      throw new DefinitionError(
        `${place}: executeSync cannot wait for the "delay" of retry. Use execute(), or remove it.`,
      );
    const rewindData = first.dataOf(part.kind)?.checkpoint();

    /** Gives nothing when there is to be another. */
    const attempt = (number: number): Eventually<Result | undefined> => {
      const run = part.kind === 'step' ? first.with({}) : first.again();
      run.attempt = number;
      return afterTrying(
        () => stage(run, fed),
        (ended) => {
          const exception = exceptionIn(ended);
          if (!exception || number === policy.attempts || run.signal?.aborted || isFinal(exception.error))
            return orThrow(ended);
          return after(run.awaited(policy.on ? policy.on(exception.error) : true, `"on" of ${place}`), (allowed) => {
            if (!allowed) return orThrow(ended);
            if (ended instanceof Thrown) noteAttempt(run, ended.error);
            rewindData?.();
            return after(canWait ? sleep(delayAfter(number, policy), run.signal) : undefined, () => undefined);
          });
        },
      );
    };

    const from = (start: number): Eventually<Result> => {
      for (let number = start; ; number++) {
        const result = attempt(number);
        if (result instanceof Promise) return result.then((given) => given ?? from(number + 1));
        if (result) return result;
      }
    };
    return from(1);
  };
};

/** A throw leaves no transition by itself. */
function noteAttempt(run: Run, exception: unknown): void {
  run.record('failure', 'exception', exempt({ exception }));
}

/** It doubles. Up to half is taken off by chance, so that calls which failed together do not come back together. */
function delayAfter(attempts: number, { delay = DEFAULT_DELAY, maxDelay }: Retry): number {
  return Math.min(delay * 2 ** Math.min(attempts - 1, 64), maxDelay) * (1 - Math.random() / 2);
}
