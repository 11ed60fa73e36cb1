import type { Definition, PreConditionDefinition } from '../../definition/definition';
import { Verdict } from '../../definition/grant';
import { isThenable, sortOf } from '../../kind/guards';
import { EndingImpl } from '../../outcome/ending';
import type { Result } from '../../outcome/outcome';
import { exempt } from '../../secrets/marks';
import { invoke } from '../call';
import { fatalIn } from '../errors';
import type { Run } from '../run';
import type { Planner, Stage } from '../stage';
import { Thrown } from '../wait';
import { viewOf } from './context-view';
import { invalidInput } from './validate';

export function preCondition(definition: Definition, member: PreConditionDefinition, planner: Planner): Stage {
  const { name, place, collaborator } = member;
  const passed: Result = {
    status: 'success',
    type: 'ok',
    value: true,
    says: 'plain',
    useCase: definition.type,
    member: name,
  };

  const judge = (run: Run, answer: unknown): Result => {
    const grants = answer !== true && answer instanceof Verdict && answer.verb === 'grant';
    if ((answer !== true && !grants) || run.guard?.tripped) return refusal(run, member, answer);
    if (grants) run.context = viewOf(run.context, answer.values);
    return passed;
  };

  const judgeLater = (run: Run, answer: Promise<unknown>): Promise<Result> =>
    (run.guard?.awaited(answer) ?? answer).then(
      (given) => judge(run, given),
      (error) => judge(run, new Thrown(error)),
    );

  const ask: Stage = (run) => {
    const input = run.guard ? run.guard.input : run.input;
    let answer: unknown;
    try {
      answer = collaborator
        ? invoke(run, run.collaborator(collaborator), 'satisfied', input)
        : invoke(run, run.instance, name, input);
      if (isThenable(answer)) return judgeLater(run, run.execution.wait(answer, place));
    } catch (error) {
      answer = new Thrown(error);
    }
    return judge(run, answer);
  };

  const stage = planner.wrap(ask, { kind: 'preCondition', definition, member });
  return (run) => {
    run.begin(name, run.received);
    return stage(run);
  };
}

function refusal(run: Run, { name, place, collaborator }: PreConditionDefinition, answer: unknown): Result {
  const fatal = answer instanceof Thrown && fatalIn(answer.error, run.signal);
  if (fatal) throw fatal.error;
  if (run.guard?.tripped) return invalidInput(run);
  if (answer === false || answer instanceof Verdict) {
    const value = exempt({ ...(answer && answer.values), name }, ['name']);
    if (collaborator && !('condition' in value))
      Object.defineProperty(value, 'condition', { value: run.collaborator(collaborator) });
    return run.record('preConditionFailed', name, value);
  }
  return run.record('preConditionFailed', 'exception', exempt({ name, exception: exceptionFor(place, answer) }));
}

function exceptionFor(place: string, answer: unknown): unknown {
  if (answer instanceof Thrown)
    return answer.error instanceof Verdict
      ? new TypeError(`${place} threw what ${answer.error.verb}() gave. Return it instead.`)
      : answer.error;
  const given =
    answer instanceof EndingImpl ? `the ${answer.status} '${answer.type}', which is for steps` : sortOf(answer);
  return new TypeError(`${place} returned ${given}. A pre-condition must return a boolean, grant() or refuse().`);
}
