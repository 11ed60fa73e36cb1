// The oracle: what the documentation says a program does. It shares no code with the engine, and has another
// shape: one stack of undos and one of effects for the whole call, cut back to a mark when a use case fails.
import type { Action, Node } from './program';

/** An error's message, or the parts of one that holds others. */
export type Fault = string | { name: string; errors?: Fault[]; cause?: Fault | End };

export type End =
  | { is: 'success'; type: string; outcomes?: End[] }
  | { is: 'refusal'; type: string }
  | { is: 'exception' | 'thrown'; fault: Fault };

const NOTHING: End = { is: 'success', type: 'ok' };
const thrown = (fault: Fault): End => ({ is: 'thrown', fault });
const causeOf = (end: End) => (end.is === 'thrown' ? end.fault : end);
const isUndoError = (fault: Fault | End): fault is Exclude<Fault, string> => Object(fault).name === 'UndoError';

const alwaysPropagates = (fault: Fault): boolean =>
  typeof fault === 'string'
    ? fault === 'abort'
    : isUndoError(fault) || (fault.name === 'RollbackError' && alwaysPropagates(fault.errors![0]!));

export function predict(program: Node): { log: string[]; end: End } {
  const log: string[] = [];
  const completed: Action[] = [];
  const held: Action[] = [];
  let aborted = false;
  let open: { id: string; spoiledBy?: Fault | End } | undefined;

  function useCase(node: Node, safeAbove: boolean): End {
    const marks = { completed: completed.length, held: held.length };
    const safe = safeAbove || node.safe;
    const rescued = (end: End): End =>
      safe && end.is === 'thrown' && !alwaysPropagates(end.fault) ? { is: 'exception', fault: end.fault } : end;
    const body = () => rescued(steps(node, safe));

    const refusal = aborted ? thrown('abort') : guard(node);
    const end = refusal ?? (node.transaction && !open ? rescued(transaction(node, () => steps(node, safe))) : body());
    if (end.is === 'success') return end;

    held.length = marks.held;
    if (!open) return undo(marks.completed, end);
    if (!refusal || node.transaction) open.spoiledBy ??= causeOf(end);
    return end;
  }

  function guard({ id, guard }: Node): End | undefined {
    if (guard === 'refuses') return { is: 'refusal', type: 'guard' };
    return guard === 'throws' ? { is: 'exception', fault: `guard ${id}` } : undefined;
  }

  function transaction({ id, transaction }: Node, body: () => End): End {
    if (transaction === 'beginBreaks') return thrown(`begin ${id}`);
    log.push(`begin ${id}`);
    const own: typeof open = (open = { id });
    let end = body();
    open = undefined;
    if (end.is === 'success' && own.spoiledBy) end = thrown({ name: 'CannotCommit', cause: own.spoiledBy });

    const commits = end.is === 'success' && transaction !== 'commitBreaks';
    log.push(`${commits ? 'commit' : 'rollback'} ${id}`);
    if (end.is === 'success') return commits ? end : thrown(`commit ${id}`);
    if (transaction !== 'rollbackBreaks') return end;
    return thrown(
      'fault' in end ? { name: 'RollbackError', errors: [end.fault, `rollback ${id}`] } : `rollback ${id}`,
    );
  }

  function steps(node: Node, safe: boolean): End {
    const outcomes: End[] = [];
    let last: End = NOTHING;
    for (const action of node.steps) {
      if (aborted) return thrown('abort');
      const end = step(action, safe && node.kind !== 'all');
      if (end.is === 'thrown') return end;
      if (node.kind === 'all') outcomes.push(end);
      else if (node.kind === 'firstOf') {
        if (end.is !== 'refusal') return end;
        last = end;
      } else if (end.is !== 'success' || ('does' in action && action.does === 'finish')) return end;
      else if (end !== NOTHING) last = end;
    }
    return node.kind === 'all' ? { is: 'success', type: 'ok', outcomes } : last;
  }

  function step(action: Action, safe: boolean): End {
    const end = action.kind === 'useCase' ? useCase(action.node, safe) : member(action);
    if (end.is !== 'success') return end;
    if (action.undo) completed.push(action);
    if (action.undo && action.kind !== 'useCase') log.push(`done ${action.id}`);
    return end;
  }

  function member(action: Exclude<Action, { kind: 'useCase' }>): End {
    const { id } = action;
    log.push(`run ${id} in ${open?.id}`);
    if (action.effect) held.push(action);
    if (action.kind === 'parent') {
      const end = useCase(action.node, false);
      return action.outcome === 'returned' || (action.outcome === 'ignored' && end.is === 'thrown') ? end : NOTHING;
    }
    aborted = action.does.startsWith('abort');
    if (action.does === 'abortAndThrow') return thrown('abort');
    if (action.does === 'throw') return thrown(`step ${id}`);
    return action.does === 'nothing' ? NOTHING : { is: action.does === 'fail' ? 'refusal' : 'success', type: id };
  }

  function undo(mark: number, end: End): End {
    const undone = completed.splice(mark).reverse();
    log.push(...undone.map(({ id }) => `undo ${id}`));
    const errors = undone.filter(({ undo }) => undo === 'throws').map(({ id }) => `undo ${id}`);
    if (errors.length === 0) return end;
    const cause = causeOf(end);
    return thrown(
      isUndoError(cause) ? { ...cause, errors: [...cause.errors!, ...errors] } : { name: 'UndoError', errors, cause },
    );
  }

  const end = useCase(program, false);
  log.push(...held.map(({ id }) => `effect ${id}`));
  const errors = held.filter(({ effect }) => effect === 'throws').map(({ id }) => `effect ${id}`);
  return { log, end: errors.length > 0 ? thrown({ name: 'AfterCommitError', errors, cause: end }) : end };
}
