// Turns a program into real use cases, runs it on the engine, and writes down what happened.
import {
  AfterCommitError,
  all,
  Engine,
  failure,
  finish,
  firstOf,
  flow,
  Outcome,
  PreCondition,
  Step,
  success,
  UseCase,
  type Call,
} from 'casework';
import type { End, Fault } from './model';
import type { Action, Node } from './program';

export type Mode = 'async' | 'sync' | 'async with middleware' | 'sync with middleware';

export interface Performance {
  log: string[];
  end: End;
  /** The message of every error that a part of the program threw. */
  raised: string[];
  /** The endings that a step of the program was handed, and chose to drop. */
  dropped: End[];
}

export async function perform(program: Node, mode: Mode): Promise<Performance> {
  const sync = mode.startsWith('sync');
  const [log, raised, dropped]: [string[], string[], End[]] = [[], [], []];
  const controller = new AbortController();

  const raise = (message: string): never => {
    raised.push(message);
    throw new Error(message);
  };
  /** try and catch, for work that may or may not be async. */
  const attempt = (work: () => any, then: (value: any) => unknown, otherwise: (error: unknown) => unknown) => {
    let value;
    try {
      value = work();
    } catch (error) {
      return otherwise(error);
    }
    return value instanceof Promise ? value.then(then, otherwise) : then(value);
  };
  const rethrow = (error: unknown) => {
    throw error;
  };
  const paced = ({ slow }: Action, work: () => unknown) => (slow && !sync ? Promise.resolve().then(work) : work());

  function transaction(work: (handle: unknown) => unknown, { id, fault }: any) {
    if (fault === 'beginBreaks') raise(`begin ${id}`);
    log.push(`begin ${id}`);
    return attempt(
      () => work(id),
      () => (fault === 'commitBreaks' ? (log.push(`rollback ${id}`), raise(`commit ${id}`)) : log.push(`commit ${id}`)),
      (error) => (log.push(`rollback ${id}`), fault === 'rollbackBreaks' ? raise(`rollback ${id}`) : rethrow(error)),
    );
  }

  const engine = new Engine({ transaction, middleware: mode.endsWith('middleware') ? [(_event, next) => next()] : [] });
  const run = (useCase: any, options: object) => engine[sync ? 'executeSync' : 'execute'](useCase, {}, {}, options);

  function act(action: Exclude<Action, { kind: 'useCase' }>, call: Call): unknown {
    const { id } = action;
    if (action.kind === 'parent') {
      const drop = (end: End) => void dropped.push(end);
      return attempt(
        () => run(build(action.node), { parent: call }),
        (outcome) => (action.outcome === 'returned' ? outcome : drop(endOf(outcome))),
        (error) => (action.outcome === 'caught' ? drop({ is: 'thrown', fault: faultOf(error) }) : rethrow(error)),
      );
    }
    if (action.does.startsWith('abort')) controller.abort(new Error('abort'));
    if (action.does === 'abortAndThrow') call.signal!.throwIfAborted();
    if (action.does === 'throw') raise(`step ${id}`);
    if (action.does === 'nothing') return undefined;
    return action.does === 'fail' ? failure(id) : action.does === 'finish' ? finish(id) : success(id);
  }

  const executeOf =
    (action: Exclude<Action, { kind: 'useCase' }>) => (_value: unknown, _context: unknown, call: Call) =>
      paced(action, () => {
        log.push(`run ${action.id} in ${call.transaction}`);
        if (action.effect) call.afterCommit(() => paced(action, () => note(`effect ${action.id}`, action.effect)));
        const noteDone = (returned: any) => {
          if (action.undo && (returned?.status ?? 'success') === 'success') log.push(`done ${action.id}`);
          return returned;
        };
        return attempt(() => act(action, call), noteDone, rethrow);
      });

  const undoOf = (action: Action) => (_value: unknown, _context: unknown, call: Call) =>
    paced(action, () =>
      note(`undo ${action.id}${call.signal || call.transaction ? ' with a stale call' : ''}`, action.undo),
    );

  function note(line: string, fate: Action['undo']) {
    log.push(line);
    if (fate === 'throws') raise(line);
  }

  function build(node: Node): any {
    const { id, kind, safe, steps } = node;
    const options = {
      name: id,
      safe,
      allow: ['ignoredOption' as const],
      transaction: node.transaction && { id, fault: node.transaction },
    };
    if (kind !== 'class')
      return { flow, firstOf, all }[kind](
        steps.map((step: any) => build(step.node)),
        options,
      );

    class Built {}
    const define = (name: string, value: unknown) => Object.assign(Built.prototype, { [name]: value });
    const decorate = (decorator: any, name: string) =>
      decorator(Built.prototype, name, Object.getOwnPropertyDescriptor(Built.prototype, name));
    define('guard', () => (node.guard === 'throws' ? raise(`guard ${id}`) : node.guard === 'passes'));
    decorate(PreCondition(), 'guard');

    for (const action of steps) {
      const named = action.undo ? { undo: `undo ${action.id}` } : {};
      define(`undo ${action.id}`, undoOf(action));
      if (action.kind === 'useCase') decorate(Step(build(action.node), named), action.id);
      else if (action.kind === 'command') {
        class Command {}
        Object.assign(Command.prototype, { execute: executeOf(action) }, action.undo && { undo: undoOf(action) });
        decorate(Step(Command), action.id);
      } else {
        define(action.id, executeOf(action));
        decorate(Step(named), action.id);
      }
    }
    UseCase(options)(Built);
    return Built;
  }

  const end = (await attempt(
    () => run(build(program), { signal: controller.signal }),
    endOf,
    (error) => ({ is: 'thrown', fault: faultOf(error) }),
  )) as End;
  return { log, end, raised, dropped };
}

function endOf({ status, type, value }: any): End {
  if (type === 'exception') return { is: 'exception', fault: faultOf(value.exception) };
  if (status !== 'success') return { is: 'refusal', type };
  return { is: 'success', type, ...(Array.isArray(value) && { outcomes: value.map(endOf) }) };
}

function faultOf(error: any): Fault {
  const describe = (cause: unknown) => (Outcome.is(cause) ? endOf(cause) : faultOf(cause));
  if (error.message.includes('cannot commit')) return { name: 'CannotCommit', cause: describe(error.cause) };
  if (!error.errors) return error.message;
  const cause = error instanceof AfterCommitError ? error.outcome : error.cause;
  return { name: error.name, errors: error.errors.map(faultOf), ...(cause && { cause: describe(cause) }) };
}
