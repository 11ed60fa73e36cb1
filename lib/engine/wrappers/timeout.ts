import type { Result } from '../../outcome/outcome';
import { exempt } from '../../secrets/marks';
import { noteThrown } from '../../secrets/thrown';
import { exceptionIn, isFinal, TimeoutError } from '../errors';
import { withSignal } from '../signals';
import type { Wrapper } from '../stage';
import { after, afterTrying, orThrow, Thrown } from '../wait';

/** Aborts the signal of an attempt that takes too long. The work is still waited for, so that it can be undone. */
export const timeout: Wrapper = (stage, { kind, definition, member }) => {
  const limit = kind === 'step' ? member.timeout : kind === 'body' ? definition.timeout : undefined;
  if (limit === undefined) return stage;
  const message = `${definition.name}${member ? `.${member.name}` : ''} took longer than ${limit} ms.`;

  return (run, fed) => {
    const controller = new AbortController();
    const deadline = performance.now() + limit;
    const timer = setTimeout(() => controller.abort(new TimeoutError(message)), limit);
    return afterTrying(
      () => withSignal(run, controller, () => stage(run, fed)),
      (ended): Result => {
        // A use case waits for the calls that it started, so they are on its time.
        void after(member ? undefined : run.ledger.childrenEnded(), () => clearTimeout(timer));
        const exception = exceptionIn(ended);
        // Work that never lets the timer fire can be late too.
        const isLate = controller.signal.aborted || performance.now() > deadline;
        if (!exception || !isLate || run.signal?.aborted || isFinal(exception.error)) return orThrow(ended);
        noteThrown(exception.error, run.execution.secrets);
        const error = new TimeoutError(message, { cause: exception.error });
        if (ended instanceof Thrown) throw error;
        return { ...ended, value: exempt({ ...(ended.value as object), exception: error }) };
      },
    );
  };
};
