import { definitionOf, Execution, OutcomeImpl, orThrow, type HeldCall, type Run, type Task } from '../../internal';
import { unstorable } from '../stored/codec';
import type { StoredEffect } from '../stored/format';
import { gone } from '../stored/outlines';
import { persist } from './attempts';
import { enter, Frame } from './frame';
import type { Pass } from './pass';

const FUNCTION =
  'afterCommit was given a function, which cannot be stored. In a durable run, write afterCommit(UseCase, input).';

export async function storeEffect({ setup }: Pass, { definition, execution }: Run, task: Task): Promise<StoredEffect> {
  if (!('useCase' in task)) throw unstorable(definition.name, FUNCTION);
  const { useCase, input } = task as HeldCall;
  const effect = definitionOf(useCase);
  if (!setup.catalog.has(effect))
    throw unstorable(
      definition.name,
      `afterCommit was given ${effect.name}, which a process could not find after a crash. List it in Durable.launch().`,
    );
  const secrets = execution.secrets.learn(effect.secrets, input);
  const call = await setup.codec.pack({ input }, `${definition.name}, afterCommit(${effect.name})`, secrets);
  return { useCase: effect.name, call };
}

/** The effect as a task for a ledger. It is a call of its own, whose units are recorded as the run's are. */
export function openEffect(pass: Pass, id: string, stored: StoredEffect): HeldCall {
  const { catalog, codec, runtime } = pass.setup;
  const definition = catalog.named(stored.useCase);
  if (definition === undefined) throw gone(stored.useCase);
  const { type: useCase } = definition;
  const { container, context } = pass.execution;
  const starter = { execution: pass.execution, parent: undefined, place: { outer: undefined, name: id } };

  const task = async (): Promise<unknown> => {
    pass.check();
    if (!pass.journal.get('succeeded', '')) await pass.write('succeeded', '', {});
    const ended = await persist(pass, id, `The effect ${definition.name}`, async (attempt) => {
      const execution = new Execution(runtime, container, context, pass.signal, 'async', starter);
      enter(execution, new Frame(pass, 'call', attempt > 1 ? `${id}~${attempt}` : id));
      return OutcomeImpl.open(await runtime.run(execution, useCase, codec.unpack(stored.call).input)).result;
    });
    return new OutcomeImpl(orThrow(ended), pass.execution);
  };
  return Object.assign(task, { useCase, input: codec.unpack(stored.call).input });
}
