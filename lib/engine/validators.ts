import type { StepDefinition, ValidatorDefinition } from '../definition/definition';
import { isObject, sortOf } from '../kind/guards';
import { conceal } from '../outcome/conceal';
import { DefinitionError } from '../outcome/definition-error';
import type { Result } from '../outcome/outcome';
import { runCustomRules } from '../validation/apply';
import { faultOf, Findings, type Issue } from '../validation/findings';
import { issuesOf, type SchemaResult } from '../validation/standard-schema';
import { hidden } from './hidden';
import type { Run } from './run';
import { settled, type Work } from './work';

const subjects = hidden<() => unknown>();

/** One getter serves all outcomes. V8 keeps an object's own getter, and all that it holds, until a full collection. */
const SUBJECT = {
  get(this: object): unknown {
    return subjects.get(this)?.();
  },
};

/** Ends the member at work as `validationFailed`. */
export function invalid(run: Run, findings: Findings): Result {
  const { received, session } = run;
  const value = Object.defineProperty({ errors: findings.issues() }, 'subject', SUBJECT);
  let subject: unknown;
  subjects.set(value, () => (subject ??= conceal(received, session.secrets, 'omit')));
  return run.record('failure', 'validationFailed', value);
}

/** Runs a step's validators until one finds faults. */
export function* validate(run: Run, step: StepDefinition, value: unknown): Work<Result | undefined> {
  const { session } = run;
  for (const validator of step.validators) {
    const findings = new Findings(session.settings.limits.errors);
    if (validator.form === 'rules') yield* applyClassRules(run, validator, value, findings);
    else {
      for (const { path, code, message, params } of yield* ask(
        run,
        validator,
        value,
        `the validator ${validator.name} of ${step.place}`,
      )) {
        findings.add({ code, message: session.secrets.scrub(message), params }, path);
      }
    }
    if (findings.faults > 0) return invalid(run, findings);
  }
  return undefined;
}

function* applyClassRules(
  run: Run,
  validator: ValidatorDefinition & { form: 'rules' },
  value: unknown,
  findings: Findings,
): Work<void> {
  const { definition, session } = run;
  // The input is a plain object, whose own rules are those of the use case's attributes.
  const type =
    validator.type ?? (value === run.input && definition.input.form === 'attributes' ? definition.type : undefined);
  if (!isObject(value)) return findings.add(faultOf('type', 'must be an object'));
  validator.checker.check(value, type, {
    findings,
    secrets: session.secrets,
    maxDepth: session.settings.limits.depth * 2,
    ancestors: [],
  });
  yield* settled(runCustomRules(findings, session));
}

function* ask(
  run: Run,
  validator: Exclude<ValidatorDefinition, { form: 'rules' }>,
  value: unknown,
  source: string,
): Work<readonly Issue[]> {
  if (validator.form === 'schema') {
    const result = yield* settled(run.awaited(validator.schema['~standard'].validate(value), source));
    return issuesOf(result as SchemaResult);
  }

  const target =
    validator.form === 'service' ? run.collaborator(validator.collaborator) : { validate: validator.validate };
  const found = target.validate
    ? yield* settled(run.awaited(run.invoke(target, 'validate', value), source))
    : undefined;
  if (found === undefined || found === null) return [];
  if (Array.isArray(found) && found.every((issue) => typeof issue?.message === 'string')) {
    return found.map(({ path = '', code = 'rejected', ...rest }) => ({ path, code, ...rest }));
  }
  throw new DefinitionError(
    `${run.definition.name}: ${source} returned ${sortOf(found)}. Return a list of { path, code, message }, or nothing.`,
  );
}
