import type { Reading } from '../../conversion/reading';
import { stamps } from '../../kind/stamp';
import type { Result } from '../../outcome/outcome';
import { conceal } from '../../secrets/conceal';
import { exempt } from '../../secrets/marks';
import { runCustomRules } from '../../validation/custom-rules';
import type { Findings } from '../../validation/findings';
import type { Run } from '../run';
import { after, type Eventually } from '../wait';

const subjects = stamps<() => unknown>();

/** One getter serves all outcomes. V8 keeps an object's own getter, and all that it holds, until a full collection. */
const SUBJECT = {
  get(this: object): unknown {
    return subjects.get(this)?.();
  },
};

/** Only now, with every pre-condition passed, may the custom rules run and the input's faults be told. */
export function validate(run: Run): Eventually<Result | undefined> {
  const { reading, piping } = run;
  return reading && (reading.list.length > 0 || piping) ? judge(run, reading) : undefined;
}

function judge(run: Run, reading: Reading): Eventually<Result | undefined> {
  const { piping, execution } = run;
  if (reading.list.length === reading.faults && !piping) return invalidInput(run);
  run.at('input', run.received);
  const standIn = run.guard?.lift();
  const judged = piping ? piping.judge(execution, standIn) : runCustomRules(reading, execution);
  return after(judged, () => (reading.faults > 0 ? invalidInput(run) : undefined));
}

export function invalidInput(run: Run): Result {
  run.at('input', run.received);
  return invalid(run, run.reading as Reading);
}

/** Ends the member at work as `validationFailed`. */
export function invalid(run: Run, findings: Findings): Result {
  const { received, execution } = run;
  const value = Object.defineProperty(exempt({ errors: findings.issues() }), 'subject', SUBJECT);
  let subject: unknown;
  subjects.set(value, () => (subject ??= conceal(received, execution.secrets, 'omit')));
  return run.record('failure', 'validationFailed', value);
}
