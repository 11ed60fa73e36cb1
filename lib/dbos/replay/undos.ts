import {
  CompletedStep,
  Data,
  Execution,
  fail,
  keyAt,
  OutcomeImpl,
  orThrow,
  resolve,
  Run,
  Thrown,
  viewOf,
  type Result,
  type Stage,
  type StepDefinition,
  type Undo,
  type Wrapper,
} from '../../internal';
import { unstorable, type Values } from '../stored/codec';
import { targetIn } from '../stored/fields';
import type { StoredUndo } from '../stored/format';
import { gone } from '../stored/outlines';
import { persist, trying } from './attempts';
import { frameOf, type Frame } from './frame';
import { namesOf, placeOf, type Pass } from './pass';

const DONE: Result = { status: 'success', type: 'ok', value: undefined, says: 'plain', useCase: Object, member: '' };

/** An undo that is recorded, and retried. Once its unit has ended it runs from its record, with or without a crash. */
export class DurableUndo implements Undo {
  constructor(
    private readonly pass: Pass,
    public stored: StoredUndo,
    private readonly live?: CompletedStep,
  ) {
    pass.held.add(stored.id);
  }

  /** Takes in what later steps have set on `this`. */
  async refresh(): Promise<StoredUndo> {
    if (this.live) this.stored = await storeUndo(this.pass, this.live, this.stored.id, this.stored.unit);
    return this.stored;
  }

  async perform(): Promise<Result> {
    const { pass } = this;
    const done = pass.journal.get('undone', this.stored.id);
    if (done) return done.error ? orThrow<Result>(new Thrown(pass.endings.openError(done.error))) : DONE;
    const ended = await trying(() => (pass.check(), this.performOnce()));
    if (!pass.halt || pass.journal.get('undone', this.stored.id)) return orThrow(ended);
    pass.skipUndo();
    return DONE;
  }

  private async performOnce(): Promise<Result> {
    const { pass, stored, live } = this;
    const { id, unit, useCase, step } = stored;
    const isDecided = [...`${unit}/`.matchAll(/\//g)].some(({ index }) =>
      pass.journal.get('failed', unit.slice(0, index)),
    );
    if (!isDecided) await pass.write('undoing', id, {});

    const attempt = async (): Promise<Result> => {
      const completed = live ?? (await pass.own(() => openUndo(pass, stored)));
      pass.atWork++;
      try {
        return await completed.perform();
      } finally {
        pass.atWork--;
        // No use case is left to end, and run what the undo has deferred.
        for (const task of live ? [] : completed.run.ledger.takeDeferred()) await task();
      }
    };
    // That of a savepoint would keep the transaction open while it waits.
    const ended = await (live?.run.ledger.transaction
      ? trying(attempt)
      : persist(pass, id, `The undo of ${useCase}.${step}`, attempt));
    const verdict = await trying(() => (new OutcomeImpl(orThrow(ended), pass.execution).unwrap(), DONE));
    if (verdict instanceof Thrown) pass.check();
    const error = verdict instanceof Thrown ? await pass.endings.storeError(verdict.error) : undefined;
    await pass.write('undone', id, { error });
    return orThrow(verdict);
  }
}

const stages = new WeakMap<object, WeakMap<StepDefinition, Stage>>();

/** Keeps each undo as the plan has it, middleware and all, for when there is only its record. */
export const keepUndoStage: Wrapper = (stage, { kind, member }, settings) => {
  if (kind === 'undo') stages.set(settings, (stages.get(settings) ?? new WeakMap()).set(member, stage));
  return stage;
};

/** Records a step's undo as soon as the step has completed, in case its unit never does. */
export const recordOwed: Wrapper = (stage, { kind, definition, member }, { middleware }) => {
  if (kind !== 'step' || definition.isFlow) return stage;
  const endsUnit = definition.steps.at(-1) === member && !definition.transaction && middleware.length === 0;
  return async (run, fed) => {
    const result = await stage(run, fed);
    const frame = frameOf(run);
    if (frame?.kind !== 'unit' || run.ledger.owed.undos.length === 0) return result;
    const owed = await holdUndos(frame, run);
    // The unit's own record comes at once.
    if (endsUnit && frame.unitOf(run) && run.ledger.owed.deferred.length === 0 && !definition.output) return result;
    for (const { stored } of owed) await frame.pass.write('owed', stored.id, stored);
    return result;
  };
};

/** Makes the undos in a run's ledger durable, and gives those that were not. One that cannot be stored stays as it is. */
export async function holdUndos({ pass, key }: Frame, { ledger }: Run): Promise<DurableUndo[]> {
  const held: DurableUndo[] = [];
  for (const undo of [...ledger.owed.undos]) {
    if (!(undo instanceof CompletedStep) || holding.has(undo)) continue;
    holding.add(undo);
    let id = keyAt(pass.execution.keys, { outer: undo.run.place, name: undo.member.id });
    while (pass.held.has(id)) id += "'"; // A middleware has run the step twice.
    const stored = await storeUndo(pass, undo, id, key).finally(() => holding.delete(undo));
    const durable = new DurableUndo(pass, stored, undo);
    ledger.replaceUndos(ledger.owed.undos.map((each) => (each === undo ? durable : each)));
    held.push(durable);
  }
  return held;
}

const holding = new WeakSet<CompletedStep>();

/** The undos inside a frame that an earlier pass has left, and that this one has not come across. */
export function leftovers(frame: Frame, only: (undo: StoredUndo) => unknown = () => true): DurableUndo[] {
  const { pass } = frame;
  return [...pass.recorded.values()]
    .filter(({ id, unit }) => frame.holds(unit) && !pass.held.has(id) && !pass.journal.get('undone', id))
    .filter(only)
    .map((undo) => new DurableUndo(pass, undo));
}

/** Performs them, last first, and throws an `UndoError` if any fails. */
export async function undoAll(run: Run, undos: readonly Undo[]): Promise<void> {
  if (undos.length === 0) return;
  const holder = run.with(run.newLedger());
  holder.ledger.replaceUndos(undos);
  await fail(holder, run.result('failure', 'interrupted', undefined));
}

async function storeUndo(pass: Pass, completed: CompletedStep, id: string, unit: string): Promise<StoredUndo> {
  const { catalog, codec, fields } = pass.setup;
  const { run, member, value } = completed;
  const { definition, execution, input } = run;
  const place = `The undo of ${definition.name}.${member.name}`;
  if (!catalog.has(definition))
    throw unstorable(place, `after a crash there would be no ${definition.name}. List it in Durable.launch().`);

  const shared = pass.context.value;
  const isShared = execution.context === shared;
  const entries = run.context === shared ? [] : Object.entries(Object(run.context));
  const grants = isShared ? entries.filter(([key, each]) => !Object.is(each, shared[key])) : [];
  const sees = {
    value,
    this: fields.changed(run, slotOf(member)),
    grants: grants.length > 0 ? Object.fromEntries(grants) : undefined,
    context: isShared ? undefined : Object.fromEntries(entries),
    input,
    data: run.data.snapshot(),
  };
  const packed = await codec.pack(sees, place, execution.secrets);
  return { id, unit, useCase: definition.name, step: member.id, place: namesOf(run.place), sees: packed };
}

function openUndo(pass: Pass, { useCase, step, place, sees }: StoredUndo): CompletedStep {
  const { catalog, codec, runtime } = pass.setup;
  const definition = catalog.named(useCase);
  const member = definition?.steps.find(({ id }) => id === step);
  if (definition) runtime.plans.of(definition.type);
  const stage = member && stages.get(runtime.settings)?.get(member);
  if (!definition || !stage) throw gone(`The undo of ${useCase}.${step}`);

  const { value, this: fields, grants, context = pass.context.value, input, data } = codec.unpack(sees);
  const starter = { execution: pass.execution, parent: undefined, place: undefined };
  const execution = new Execution(runtime, runtime.settings.container, context, undefined, 'async', starter);
  execution.begin(definition);
  execution.secrets.include(pass.execution.secrets).learn(definition.secrets, input);
  const run = new Run(definition, execution, undefined, input, false, placeOf(place));
  resolve(run);
  Object.assign(targetIn(run, slotOf(member)), fields as Values);
  Object.assign(run, { input, data: new Data(undefined, [data as Values]) });
  if (grants) run.context = viewOf(context, grants);
  // As in any undo, it is too late for effects.
  run.ledger.fail(useCase, false, () => undefined);
  return new CompletedStep(run, member, value, stage);
}

/** A command undoes itself, unless the step names a method of the use case. */
function slotOf({ undo, collaborator }: StepDefinition): number | undefined {
  return undo === undefined ? collaborator?.slot : undefined;
}
