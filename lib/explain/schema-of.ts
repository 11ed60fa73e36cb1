import { initialValueOf } from '../attributes/initialisers';
import { DEFAULT_LIMITS } from '../conversion/limits';
import { Piping } from '../conversion/pipe/piping';
import { readInput, readList } from '../conversion/read-input';
import { Reading } from '../conversion/reading';
import { sourceOf } from '../conversion/source';
import type { InputOf } from '../definition/contract';
import type { Definition } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { withDeclaredKeys } from '../definition/request-keys';
import { faceOf, verdictOf, type StandardJsonSchema } from '../json-schema/standard';
import { isThenable } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { Secrets } from '../secrets/secrets';
import { issuesOf, type SchemaResult } from '../validation/standard-schema';
import { toJsonSchema } from './json-schema';

/**
 * The input of a use case as a Standard Schema and a Standard JSON Schema, for tRPC, forms and AI tools.
 * It checks the types and the built-in rules, needs no container, and gives the input back as it came.
 *
 * @example
 * t.procedure.input(schemaOf(SignUp)).mutation(({ input }) => execute(SignUp, input).unwrap());
 */
export function schemaOf<U extends Class>(useCase: U): StandardJsonSchema<InputOf<U>> {
  const definition = definitionOf(useCase);
  const { name, isFlow, input } = definition;
  if (isFlow && input.form === 'untouched') {
    throw new DefinitionError(
      `schemaOf(${name}): a flow without an input of its own cannot check one. Give it the option { input: TheClass }.`,
    );
  }
  const validate = (given: unknown): never => check(definition, given) as never;
  const jsonSchema = faceOf(name, () => toJsonSchema(useCase));
  return { '~standard': { version: 1, vendor: 'casework', validate, jsonSchema } };
}

function check(definition: Definition, given: unknown): SchemaResult | Promise<SchemaResult> {
  const { input } = definition;
  if (input.form === 'untouched') return { value: given };
  const raw = withDeclaredKeys(given, definition);
  const host = input.form === 'attributes' ? standInFor(definition.type, input.reader.shape.fields) : undefined;
  const reading = new Reading(DEFAULT_LIMITS, definition, host, new Secrets().learn(definition.secrets, raw));
  const verdict = (): SchemaResult => verdictOf(given, reading.issues());

  if (input.form === 'schema') {
    const source = raw === undefined || raw === null ? {} : (sourceOf(raw) ?? raw);
    const tell = (result: SchemaResult): SchemaResult => (reading.addIssues(issuesOf(result), source), verdict());
    try {
      reading.measure(source);
    } catch (thrown) {
      return (reading.recover(thrown), verdict());
    }
    const result = input.schema['~standard'].validate(source);
    return isThenable(result)
      ? Promise.resolve(result as Promise<SchemaResult>).then(tell)
      : tell(result as SchemaResult);
  }
  if (input.form === 'class' && input.pipes)
    new Piping(input.pipes.outermost, reading, input.list === true).take(raw, true);
  else if (input.form === 'class' && input.list) readList(input.reader, raw, reading);
  else readInput(input.reader, host ?? input.reader.create(), raw, reading);
  return verdict();
}

/** The use case without its dependencies: only what its attributes start as. */
function standInFor(type: Class, fields: readonly { name: string }[]): Record<string, unknown> {
  const initial = fields
    .map(({ name }) => [name, initialValueOf(type, name)])
    .filter(([, value]) => value !== undefined);
  return Object.assign(Object.create(type.prototype), Object.fromEntries(initial));
}
