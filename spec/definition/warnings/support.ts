import { DefinitionError, Engine, type Class, type EngineOptions } from 'casework';

/** Collects the warnings that each test of the file emits, as `code: message`. */
export function collectWarnings(): string[] {
  const emitted: string[] = [];
  const { emitWarning } = process;
  beforeEach(() => {
    emitted.length = 0;
    process.emitWarning = ((message, { type, code }) =>
      emitted.push(type === 'CaseworkWarning' ? `${code}: ${message}` : message)) as never;
  });
  afterEach(() => void (process.emitWarning = emitWarning));
  return emitted;
}

/** What a strict engine's `verify` refuses, each as its code and the place that it names. */
export function refusals(useCase: Class, options: EngineOptions = {}): string[] {
  try {
    new Engine({ strict: true, ...options }).verify([useCase]);
    return [];
  } catch (error) {
    if (Object(error).name !== DefinitionError.name) throw error;
    return error.faults.map((fault) => fault.replace(/^([^ :]+)[^]*allow: \['(\w+)'\]\.$/, '$2 $1'));
  }
}
