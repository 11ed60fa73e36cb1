// A flow's own input is converted and validated once. A second time, a default or a custom rule could answer otherwise.
import type { Class } from '../../index';
import {
  Data,
  Execution,
  Feed,
  OutcomeImpl,
  type Result,
  type Run,
  type RuntimeImpl,
  type Wrapper,
} from '../../internal';
import type { Packed } from '../../travel/packed';
import type { Codec } from './codec';

const admitted = new WeakMap<Execution, Run>();

/** The only wrapper of a runtime that converts and validates, and takes no step. */
export const stopAtSteps: Wrapper = (stage, { kind }) =>
  kind === 'steps' ? (run) => (admitted.set(run.execution, run), run.result('success', 'ok', undefined)) : stage;

/** Gives the run whose steps would come next, or else the refusal. */
export async function admit(
  runtime: RuntimeImpl,
  execution: Execution,
  useCase: Class,
  input: unknown,
): Promise<{ run: Run | undefined; result: Result }> {
  const { result } = OutcomeImpl.open(await runtime.run(execution, useCase, input));
  return { run: admitted.get(execution), result };
}

export function storeAdmission(codec: Codec, { definition, execution, input, data }: Run): Promise<Packed> {
  const { layers, list, parsed } = data;
  return codec.pack({ input, layers, list, source: parsed?.source }, definition.name, execution.secrets);
}

/** Leaves the run as converting did. */
export function restoreAdmission(codec: Codec, run: Run, stored: Packed): void {
  const { definition, execution, given } = run;
  const { input, layers, list, source } = codec.unpack(stored);
  const data = new Data(undefined, layers as object[], Feed.is(given) ? given.data : undefined);
  const { input: form } = definition;
  const schema = 'schema' in form ? form.schema : 'pipes' in form ? form.pipes?.outermost.type : undefined;
  if (source && schema) data.parsed = { schema, source: Object(source), output: Object(input) };
  data.list = list;
  execution.secrets.learn(definition.secrets, input);
  Object.assign(run, { input, data });
  if (data.isOutermost) execution.data = data;
}
