import type { Reading } from '../attributes/reading';
import type { PreConditionDefinition } from '../definition/definition';
import { isThenable, sortOf } from '../kind/guards';
import type { Result } from '../outcome/outcome';
import { runCustomRules } from '../validation/apply';
import { Guard } from './guard';
import { takeAttributes, takeBySchema, takeUntouched } from './input';
import { around } from './middleware';
import type { Run } from './run';
import { invalid } from './validators';
import type { Work } from './work';

/** All that comes before the first step: coercion, pre-conditions, validation. Gives the ending if one refuses. */
export function* admit(run: Run, given: unknown): Work<Result | undefined> {
  const { input, preConditions } = run.definition;
  let reading: Reading | undefined;
  if (input.form === 'untouched') takeUntouched(run, given);
  else if (input.form === 'schema') reading = yield* takeBySchema(run, input.schema, given);
  else reading = takeAttributes(run, input.reader, given);

  const { received } = run;
  const guard = reading && reading.faults > 0 && preConditions.length > 0 ? new Guard(run, reading) : undefined;
  try {
    for (let index = 0; index < preConditions.length; index++) {
      const condition = preConditions[index] as PreConditionDefinition;
      run.begin(condition.name, received);
      const refusal = run.session.settings.middleware
        ? yield* askThroughMiddleware(run, condition, guard)
        : yield* ask(run, condition, guard);
      if (refusal) return refusal;
    }
  } finally {
    guard?.lift();
  }

  if (reading === undefined || reading.list.length === 0) return undefined;
  run.member = 'input';
  const running = runCustomRules(reading, run.session);
  if (running) yield running;
  return reading.faults > 0 ? invalid(run, reading) : undefined;
}

function* ask(
  run: Run,
  { name, place, collaborator }: PreConditionDefinition,
  guard: Guard | undefined,
): Work<Result | undefined> {
  const condition = collaborator && run.collaborator(collaborator);
  let answer: unknown;
  try {
    answer = condition ? run.invoke(condition, 'satisfied', run.input) : run.invoke(run.instance, name, run.input);
    if (isThenable(answer)) answer = yield run.session.wait(answer, place);
    if (typeof answer !== 'boolean')
      throw new TypeError(`${place} returned ${sortOf(answer)}. A pre-condition must return a boolean.`);
  } catch (exception) {
    const fatal = run.fatal(exception);
    if (fatal) throw fatal.error;
    if (!guard?.tripped) return run.record('preConditionFailed', 'exception', { name, exception });
  }

  if (guard?.tripped) {
    run.member = 'input';
    return invalid(run, guard.reading);
  }
  if (answer) return undefined;
  return run.record(
    'preConditionFailed',
    name,
    condition ? Object.defineProperty({ name }, 'condition', { value: condition }) : { name },
  );
}

function* askThroughMiddleware(
  run: Run,
  condition: PreConditionDefinition,
  guard: Guard | undefined,
): Work<Result | undefined> {
  const result = yield* around(run.session, 'preCondition', run.definition, condition.name, function* () {
    return (yield* ask(run, condition, guard)) ?? run.result('success', 'ok', true);
  });
  return result.status === 'success' ? undefined : result;
}
