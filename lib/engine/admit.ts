import type { Reading } from '../conversion/reading';
import type { MemberFunction, PreConditionDefinition } from '../definition/definition';
import { isThenable, sortOf } from '../kind/guards';
import type { Result } from '../outcome/outcome';
import { runCustomRules } from '../validation/apply';
import { Guard } from './guard';
import { takeInput } from './input';
import { around } from './middleware';
import type { Run } from './run';
import { invalid } from './validators';
import { after, inTurn, Thrown, type Eventually } from './work';

type Condition = Record<'satisfied', MemberFunction>;
type Refusal = Result | undefined;

/** All that comes before the first step: coercion, pre-conditions, validation. Gives the ending if one refuses. */
export function admit(run: Run): Eventually<Refusal> {
  return after(takeInput(run), askAndValidate, run);
}

function askAndValidate(reading: Reading | undefined, run: Run): Eventually<Refusal> {
  const { preConditions } = run.definition;
  if (reading?.faults && preConditions.length > 0) run.guard = new Guard(run, reading);
  const refusal = run.session.settings.middleware
    ? inTurn(preConditions, run, askThroughMiddleware, (_run, _condition, result) =>
        result.status === 'success' ? undefined : result,
      )
    : inTurn(preConditions, run, ask, judge);
  if (!reading?.list.length) return refusal;
  return after(refusal, (refused) => refused ?? validateInput(run, reading));
}

/** Gives the pre-condition's answer, or what it threw. */
function ask(run: Run, { name, place, collaborator }: PreConditionDefinition): Eventually<unknown> {
  run.begin(name, run.received);
  try {
    const answer = collaborator
      ? (run.collaborator(collaborator) as Condition).satisfied(run.input, run.session.context, run.call)
      : run.invoke(run.instance, name, run.input);
    return isThenable(answer) ? run.session.wait(answer, place).catch((error) => new Thrown(error)) : answer;
  } catch (error) {
    return new Thrown(error);
  }
}

function askThroughMiddleware(run: Run, condition: PreConditionDefinition): Eventually<Result> {
  run.begin(condition.name, run.received);
  return around(run.session, 'preCondition', run.definition, condition.name, () =>
    after(ask(run, condition), (answer) => judge(run, condition, answer) ?? run.result('success', 'ok', true)),
  );
}

function judge(run: Run, { name, place, collaborator }: PreConditionDefinition, answer: unknown): Refusal {
  const { guard } = run;
  if (answer === true && !guard?.tripped) return undefined;
  const fatal = answer instanceof Thrown && run.fatal(answer.error);
  if (fatal) throw fatal.error;
  if (guard?.tripped) {
    run.member = 'input';
    return invalid(run, guard.reading);
  }
  if (answer === false) {
    const value = collaborator
      ? Object.defineProperty({ name }, 'condition', { value: run.collaborator(collaborator) })
      : { name };
    return run.record('preConditionFailed', name, value);
  }
  const exception =
    answer instanceof Thrown
      ? answer.error
      : new TypeError(`${place} returned ${sortOf(answer)}. A pre-condition must return a boolean.`);
  return run.record('preConditionFailed', 'exception', { name, exception });
}

/** Only now, with every pre-condition passed, may the custom rules run. */
function validateInput(run: Run, reading: Reading): Eventually<Refusal> {
  run.member = 'input';
  if (reading.list.length === reading.faults) return invalid(run, reading);
  run.guard?.lift();
  return after(runCustomRules(reading, run.session), () => (reading.faults > 0 ? invalid(run, reading) : undefined));
}
