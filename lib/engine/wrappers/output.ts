import type { Definition } from '../../definition/definition';
import type { Result } from '../../outcome/outcome';
import type { Run } from '../run';
import type { Stage, Wrapper } from '../stage';
import { after, type Eventually } from '../wait';

/** Reads what the steps gave through the declared output. It is inside the transaction, so a misfit rolls back. */
export const output: Wrapper = (stage, { kind, definition }) =>
  kind === 'steps' ? readingAfter(stage, definition) : stage;

/** A middleware may answer in the use case's place, and its success is held to the output too. */
export const outputOfMiddleware: Wrapper = (stage, { kind, definition }, { middleware }) =>
  kind === 'useCase' && middleware.length > 0 ? readingAfter(stage, definition) : stage;

function readingAfter(stage: Stage, { name, output }: Definition): Stage {
  if (output === undefined) return stage;

  const read = (result: Result, run: Run): Eventually<Result> => {
    if (result.status !== 'success' || result.shaped?.output === output) return result;
    const { status, type, value: given, useCase, member } = result;
    const shaped = { output, from: result.shaped ? result.shaped.from : given };
    const reading = run.awaited(output.read(given, name, run.execution.secrets), `the output of ${name}`);
    return after(reading, (value) => ({ status, type, value, says: 'plain', useCase, member, shaped }));
  };
  return (run, fed) => after(stage(run, fed), read, run);
}
