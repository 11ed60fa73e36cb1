// The `@Validate` of a step.
import { readerOf } from '../../conversion/object-reader';
import { readInput } from '../../conversion/read-input';
import { Reading } from '../../conversion/reading';
import type { StepDefinition, ValidatorDefinition } from '../../definition/definition';
import { emptyValidator, idleOn, idleValidator } from '../../definition/warnings/idle-validators';
import { isObject, sortOf } from '../../kind/guards';
import type { Class } from '../../kind/types';
import { DefinitionError } from '../../outcome/definition-error';
import type { Result } from '../../outcome/outcome';
import { runCustomRules } from '../../validation/custom-rules';
import type { Issue } from '../../validation/findings';
import { issuesOf, type SchemaResult } from '../../validation/standard-schema';
import { invoke } from '../call';
import type { Run } from '../run';
import { after, inTurn, type Eventually } from '../wait';
import { invalid } from './validate';

const RULES_ONLY = { validate: true, rejectUnknown: false };

/** Runs a step's validators until one finds faults. */
export function runValidators(run: Run, step: StepDefinition, value: unknown): Eventually<Result | undefined> {
  const { execution } = run;
  const check = (_run: Run, validator: ValidatorDefinition): Eventually<Reading> => {
    const reading = new Reading(execution.runtime.settings.limits, RULES_ONLY, undefined, execution.secrets);
    const examined = after(examine(run, step, validator, value, reading), () => runCustomRules(reading, execution));
    reading.warnings?.forEach((warning) => run.warn(warning));
    return after(examined, () => reading);
  };
  return inTurn(step.validators, run, check, (reading) => (reading.faults > 0 ? invalid(run, reading) : undefined));
}

function examine(
  run: Run,
  step: StepDefinition,
  validator: ValidatorDefinition,
  value: unknown,
  reading: Reading,
): Eventually<void> {
  if (validator.form === 'attributes') {
    const reader = readerOf(validator.type);
    reading.raw = false;
    readInput(reader, reader.create(), value, reading);
  } else if (validator.form !== 'rules') {
    const issues = ask(run, validator, value, `the validator ${validator.name} of ${step.place}`);
    return after(issues, (found) => reading.addIssues(found, value));
  } else if (isObject(value)) {
    const walk = { findings: reading, maxDepth: run.execution.runtime.settings.limits.depth * 2, ancestors: [] };
    const type = validator.type ?? inputClassOf(run, step, value);
    const idle = type ? idleOn(step.place, validator, type) : idleValidator(step.place, validator, value);
    if (idle) run.warn(idle);
    validator.checker.check(value, type, walk);
  } else reading.fail('type', 'must be an object');
}

/** The input and `data` may be plain objects. Their own rules are then those of the use case's attributes. */
function inputClassOf(
  { definition: { input }, input: given }: Run,
  { inner, builder }: StepDefinition,
  value: unknown,
): Class | undefined {
  return 'reader' in input && (value === given || (inner && !builder)) ? input.reader.shape.type : undefined;
}

function ask(
  run: Run,
  validator: Exclude<ValidatorDefinition, { form: 'rules' | 'attributes' }>,
  value: unknown,
  source: string,
): Eventually<readonly Issue[]> {
  if (validator.form === 'schema') {
    const result = run.awaited(validator.schema['~standard'].validate(value), source);
    return after(result, (given) => issuesOf(given as SchemaResult));
  }

  const target =
    validator.form === 'service' ? run.collaborator(validator.collaborator) : { validate: validator.validate };
  if (validator.form === 'service' && !target.validate) run.warn(emptyValidator(validator.collaborator));
  return after(target.validate && run.awaited(invoke(run, target, 'validate', value), source), (found) => {
    if (found === undefined || found === null) return [];
    if (Array.isArray(found) && found.every((issue) => typeof issue?.message === 'string'))
      return found.map(({ path = '', code = 'rejected', ...rest }) => ({ path, code, ...rest }));
    throw new DefinitionError(
      `${run.definition.name}: ${source} returned ${sortOf(found)}. Return a list of { path, code, message }, or nothing.`,
    );
  });
}
