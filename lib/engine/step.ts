import type { Definition, StepDefinition } from '../definition/definition';
import { isPlainObject, sortOf } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { StepEnding } from '../outcome/ending';
import { Settled, type Result } from '../outcome/outcome';
import { Feed, frozenSnapshot } from './data';
import { around } from './middleware';
import type { Methods, Run } from './run';
import { validate } from './validators';
import { after, drive, settled, type Eventually, type Work } from './work';

/** How a step that is a use case gets run. */
type RunInner = (run: Run, inner: Definition, feed: Feed) => Eventually<Result>;

const inSameCall: RunInner = (run, inner, feed) => run.session.include(run, inner, feed);

export function runStep(run: Run, step: StepDefinition, fed: unknown, runInner = inSameCall): Eventually<Result> {
  run.begin(step.name, fed);
  if (run.session.settings.middleware === undefined) return attempt(run, step, fed, runInner);
  const held = run.effects?.length ?? 0;
  const restoreData = run.data.checkpoint();
  return around(run.session, 'step', run.definition, step.name, () => {
    // When a middleware retries, what the earlier attempt left behind goes.
    run.effects?.splice(held);
    restoreData();
    return attempt(run, step, fed, runInner);
  });
}

function attempt(run: Run, step: StepDefinition, fed: unknown, runInner: RunInner): Eventually<Result> {
  const builder = builderOf(run, step);
  if (builder || step.validators.length > 0) return drive(prepared(run, step, builder, fed, runInner));
  return perform(run, step, fed, step.values, runInner);
}

/** builder → validators → the step itself */
function* prepared(
  run: Run,
  step: StepDefinition,
  builder: Methods | undefined,
  fed: unknown,
  runInner: RunInner,
): Work<Result> {
  const value = builder
    ? yield* settled(run.awaited(run.invoke(builder, 'build', fed), `the builder of ${step.place}`))
    : fed;
  const values = step.inner && builder ? { ...builtValues(step, value), ...step.values } : step.values;
  run.received = step.inner && !builder ? frozenSnapshot(run.data.under(values), run.session.secrets) : value;
  return (yield* validate(run, step, run.received)) ?? (yield* settled(perform(run, step, value, values, runInner)));
}

/** Runs the use case, command or method, and notes how to undo it. */
function perform(
  run: Run,
  step: StepDefinition,
  value: unknown,
  values: object | undefined,
  runInner: RunInner,
): Eventually<Result> {
  const command = step.collaborator && run.collaborator(step.collaborator);
  let ended: Eventually<Result>;
  if (step.inner) ended = runInner(run, step.inner, new Feed(run.data, values));
  else {
    const returned = run.awaited(
      run.invoke(command ?? run.instance, command ? 'execute' : step.name, value),
      step.place,
    );
    ended = returned instanceof Promise ? returned.then((given) => interpret(run, given)) : interpret(run, returned);
  }

  if (step.undo === undefined && typeof command?.undo !== 'function') return ended;
  const target = (step.undo === undefined ? command : run.instance) as Methods;
  const method = step.undo ?? 'undo';
  return after(ended, (result) => {
    const undo = { run, member: step.name, target, method, value: result.flavour === 'nothing' ? value : result.value };
    if (result.status === 'success') (run.undos ??= []).push(undo);
    return result;
  });
}

function builderOf(run: Run, { builder, collaborator }: StepDefinition): Methods | undefined {
  if (builder) return typeof builder === 'function' ? { build: builder } : run.collaborator(builder);
  const command = collaborator && run.collaborator(collaborator);
  return typeof command?.build === 'function' ? command : undefined;
}

function builtValues({ place }: StepDefinition, built: unknown): object {
  if (isPlainObject(built)) return built;
  throw new DefinitionError(
    `${place}: the builder gave ${sortOf(built)}. For a step that is a use case, it must give a plain object of values.`,
  );
}

function interpret(run: Run, returned: unknown): Result {
  if (returned === undefined) return run.record('success', 'ok', undefined, 'nothing');
  if (returned instanceof StepEnding)
    return run.record(returned.status, returned.type, returned.value, StepEnding.flavourOf(returned));
  if (!(returned instanceof Settled)) return run.record('success', 'ok', returned);

  // Another call's outcome: the step ends that way, and it is still the inner use case that ended it.
  const { result, secrets } = Settled.open(returned);
  run.session.secrets = run.session.secrets.with(secrets);
  run.record(result.status, result.type, result.value);
  return result;
}
