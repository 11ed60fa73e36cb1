import { isObject, isPlainObject, sortOf } from '../../kind/guards';
import type { Result } from '../../outcome/outcome';
import { exceptionIn, fatalIn, isFinal } from '../errors';
import type { Run } from '../run';
import { follow } from '../signals';
import { after, afterTrying, orThrow, Thrown, type Eventually } from '../wait';
import { Branch } from './branches';
import type { Step } from './sequence';

type Ended = Result | Thrown;

/** All at once, as far as `concurrency` allows. The first that does not succeed aborts the others. */
export function parallel(run: Run, steps: readonly Step[]): Eventually<Result> {
  const branches: Branch[] = [];
  const results: Result[] = [];
  const running = new Set<AbortController>();
  const failures: Ended[] = [];
  let reason: Error | undefined;

  const start = (index: number): Eventually<void> => {
    const controller = new AbortController();
    const unfollow = follow(run.signal, controller);
    const step = steps[index] as Step;
    // With a ledger each, undos and effects keep the order of the list, whoever ends first.
    const branch = new Branch(run, step, { ...run.newLedger(), aborter: controller });
    branches.push(branch);
    running.add(controller);
    return afterTrying(
      () => branch.start(),
      (ended) => {
        unfollow();
        running.delete(controller);
        if (!(ended instanceof Thrown) && ended.status === 'success') results[index] = ended;
        else if (failures.push(ended) === 1) {
          reason = new DOMException(`${step.member.place} did not succeed, so its siblings are aborted.`, 'AbortError');
          for (const each of running) each.abort(reason);
        }
      },
    );
  };

  const work = (): Eventually<void> => {
    while (failures.length === 0 && branches.length < steps.length) {
      const started = start(branches.length);
      if (started instanceof Promise) return started.then(work);
    }
  };

  // A transaction has one connection, so there the members take turns.
  const length = run.ledger.transaction ? 1 : Math.min(run.definition.concurrency, steps.length);
  const workers = Array.from({ length }, work).filter((worker) => worker instanceof Promise);
  // A member that has ended may still start a call, as from a timer.
  const lateCalls = (): Eventually<void> => {
    for (const branch of branches) {
      const ended = branch.run.ledger.childrenEnded();
      if (ended) return ended.then(lateCalls);
    }
  };
  return after(workers.length > 0 ? Promise.all(workers).then(lateCalls) : lateCalls(), () => {
    for (const branch of branches) {
      branch.report();
      branch.run.ledger.merge();
    }
    if (failures.length > 0) return orThrow(gravest(failures, reason, run));
    for (const branch of branches) branch.keep();
    return run.result('success', 'ok', merged(run, steps, results));
  });
}

/** The first failure, unless that would hide what a sibling threw. */
function gravest(failures: readonly Ended[], reason: unknown, run: Run): Ended {
  const isAbort = (error: unknown): boolean => error === reason || (isObject(error) && error.name === 'AbortError');
  const [first, ...later] = failures as [Ended, ...Ended[]];
  const others = later.filter((ended) => !isAbort(exceptionIn(ended)?.error) || run.signal?.aborted);
  return others.reduce((worst, ended) => (weightOf(ended, run) > weightOf(worst, run) ? ended : worst), first);
}

/** From the gravest: what `safe` must not catch, what must not be retried, the flow's own abort, any other throw. */
function weightOf(ended: Ended, { signal }: Run): number {
  const exception = exceptionIn(ended);
  if (exception === undefined) return 0;
  const { error } = exception;
  return fatalIn(error, undefined) ? 4 : isFinal(error) ? 3 : fatalIn(error, signal) ? 2 : 1;
}

function merged(run: Run, steps: readonly Step[], results: readonly Result[]): object {
  const entries = results.flatMap(({ value }, index) => {
    if (value === undefined || isPlainObject(value)) return Object.entries(value ?? {});
    run.warn({
      code: 'unmergedResult',
      message: `${run.definition.name}: ${steps[index]?.member.name} gave ${sortOf(value)}, which parallel cannot merge into its result. Return it under a name, as in { value }.`,
    });
    return [];
  });
  return Object.fromEntries(entries);
}
