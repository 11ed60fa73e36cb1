import type { Definition, StepDefinition } from '../definition/definition';
import { isPlainObject, isThenable, sortOf } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import { StepEnding } from '../outcome/ending';
import { Settled, type Result } from '../outcome/outcome';
import { Feed, frozenSnapshot } from './data';
import { around } from './middleware';
import type { Methods, Run } from './run';
import { validate } from './validators';
import type { Work } from './work';

/** How a step that is a use case gets run. */
export type RunInner = (run: Run, inner: Definition, feed: Feed) => Work<Result>;

export function runStep(run: Run, step: StepDefinition, fed: unknown, runInner: RunInner): Work<Result> {
  run.begin(step.name, fed);
  if (run.session.settings.middleware === undefined) return perform(run, step, fed, runInner);
  const held = run.effects?.length ?? 0;
  return around(run.session, 'step', run.definition, step.name, () => {
    run.effects?.splice(held); // When a middleware retries, the effects of the earlier attempt go.
    return perform(run, step, fed, runInner);
  });
}

/** builder → validators → the method, command or use case */
function* perform(run: Run, step: StepDefinition, fed: unknown, runInner: RunInner): Work<Result> {
  const command = step.collaborator && run.collaborator(step.collaborator);
  const builder = builderOf(run, step, command);
  const value = builder
    ? (run.received = yield* run.awaited(run.invoke(builder, 'build', fed), `the builder of ${step.place}`))
    : fed;
  const feed =
    step.inner && new Feed(run.data, builder ? { ...builtValues(step, value), ...step.values } : step.values);

  if (step.validators.length > 0) {
    if (feed && !builder) run.received = frozenSnapshot(run.data.under(feed.values), run.session.secrets);
    const invalid = yield* validate(run, step, feed ? run.received : value);
    if (invalid) return invalid;
  }

  let result: Result;
  if (step.inner && feed) result = yield* runInner(run, step.inner, feed);
  else {
    const returned = command ? run.invoke(command, 'execute', value) : run.invoke(run.instance, step.name, value);
    result = interpret(run, isThenable(returned) ? yield run.session.wait(returned, step.place) : returned);
  }

  const target = step.undo === undefined ? command : (run.instance as Methods);
  const method = step.undo ?? 'undo';
  if (result.status === 'success' && typeof target?.[method] === 'function') {
    (run.undos ??= []).push({
      run,
      member: step.name,
      target,
      method,
      value: result.flavour === 'nothing' ? value : result.value,
    });
  }
  return result;
}

function builderOf(run: Run, { builder }: StepDefinition, command: Methods | undefined): Methods | undefined {
  if (builder === undefined) return typeof command?.build === 'function' ? command : undefined;
  return typeof builder === 'function' ? { build: builder } : run.collaborator(builder);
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
