import { readerOf } from '../conversion/object-reader';
import { readInput } from '../conversion/read-input';
import { Reading } from '../conversion/reading';
import type { StepDefinition, ValidatorDefinition } from '../definition/definition';
import { isObject, sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { conceal } from '../outcome/conceal';
import { DefinitionError } from '../outcome/definition-error';
import type { Result } from '../outcome/outcome';
import { runCustomRules } from '../validation/apply';
import type { Findings, Issue } from '../validation/findings';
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
  const value = Object.defineProperty({ errors: findings.issues(session.secrets) }, 'subject', SUBJECT);
  let subject: unknown;
  subjects.set(value, () => (subject ??= conceal(received, session.secrets, 'omit')));
  return run.record('failure', 'validationFailed', value);
}

/** Runs a step's validators until one finds faults. */
export function* validate(run: Run, step: StepDefinition, value: unknown): Work<Result | undefined> {
  for (const validator of step.validators) {
    const findings = yield* examine(run, step, validator, value);
    yield* settled(runCustomRules(findings, run.session));
    if (findings.faults > 0) return invalid(run, findings);
  }
  return undefined;
}

function* examine(run: Run, step: StepDefinition, validator: ValidatorDefinition, value: unknown): Work<Findings> {
  const { settings, secrets } = run.session;
  const findings = new Reading(settings.limits, { validate: true, rejectUnknown: false });
  if (validator.form === 'attributes') {
    const reader = readerOf(validator.type);
    findings.raw = false;
    readInput(reader, reader.create(), value, findings);
  } else if (validator.form !== 'rules') {
    const issues = yield* ask(run, validator, value, `the validator ${validator.name} of ${step.place}`);
    for (const { path, code, message, params } of issues) findings.add({ code, message, params, mayQuote: true }, path);
  } else if (isObject(value)) {
    const walk = { findings, secrets, maxDepth: settings.limits.depth * 2, ancestors: [] };
    validator.checker.check(value, validator.type ?? inputClassOf(run, step, value), walk);
  } else findings.fail('type', 'must be an object');
  return findings;
}

/** The input and `data` may be plain objects. Their own rules are then those of the use case's attributes. */
function inputClassOf(
  { definition: { input }, input: given }: Run,
  { inner, builder }: StepDefinition,
  value: unknown,
): Class | undefined {
  return 'reader' in input && (value === given || (inner && !builder)) ? input.reader.shape.type : undefined;
}

function* ask(
  run: Run,
  validator: Exclude<ValidatorDefinition, { form: 'rules' | 'attributes' }>,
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
