import { shapeOf } from '../attributes/shape';
import { isConstructor, isThenable, sortOf } from '../kind/guards';
import { Kind } from '../kind/kind';
import { DefinitionError } from '../outcome/definition-error';
import { OutcomeImpl } from '../outcome/outcome';
import { SCALARS } from '../scalars/scalars';
import type { Secrets } from '../secrets/secrets';
import { isStandardSchema, type StandardSchema } from '../validation/standard-schema';
import { Misfit, OutputError } from './output-error';
import { outputObjectOf, typesWithin, type OutputType } from './output-type';
import { schemaReader } from './read-schema';
import { Pass, readerFor, type Reader } from './read-value';

/** What `@Output` or a flow's `output` declares. */
export class Output {
  /** Whether every value is sure to be JSON data and Dates, which `JSON.stringify` can be given as it is. */
  readonly isJson: boolean;
  private readonly reader: Reader;

  constructor(
    /** Such as `ArticleView`, `ArticleView[]` or `zod schema`. */
    readonly name: string,
    readonly type: OutputType | { readonly form: 'schema'; readonly schema: StandardSchema },
  ) {
    this.isJson = type.form !== 'schema' && [type, ...typesWithin(type)].every(isJson);
    this.reader = type.form === 'schema' ? schemaReader(type.schema) : readerFor(type);
  }

  /** The value as declared, or a promise of it from an async schema. Its keys are shown even if a secret has their name. */
  read(value: unknown, useCase: string, secrets: Secrets): unknown {
    try {
      const read = this.reader(value, new Pass(secrets.names));
      if (this.type.form !== 'schema' || !isThenable(read)) return read;
      return read.then(undefined, (thrown) => Promise.reject(errorOf(thrown, useCase, secrets)));
    } catch (thrown) {
      throw errorOf(thrown, useCase, secrets);
    }
  }
}

/** The output that this outcome's value was read through, if any. */
export function outputOf(outcome: object): Output | undefined {
  return OutcomeImpl.open(outcome as OutcomeImpl).result.shaped?.output as Output | undefined;
}

function errorOf(thrown: unknown, useCase: string, secrets: Secrets): OutputError {
  const { path, complaint, options } = Misfit.from(thrown);
  // A schema's message may quote the value.
  return new OutputError(useCase, path.join('.'), secrets.scrub(complaint), options);
}

function isJson(type: OutputType): boolean {
  if (type.form === 'scalar') return type.name !== 'bigint' && !type.values?.some((each) => typeof each === 'bigint');
  if (type.form === 'list') return type.as !== 'set' && type.as !== 'map';
  return type.form === 'object' || type.form === 'choice';
}

export function outputFrom(written: unknown, place: string): Output {
  const isList = Array.isArray(written) && written.length === 1;
  const named: unknown = isList ? written[0] : written;
  const source = typeof named === 'function' && !isConstructor(named) && !isStandardSchema(named) ? named() : named;

  const schema = schemaIn(source);
  if (schema && !isList) return new Output(`${schema['~standard'].vendor} schema`, { form: 'schema', schema });
  if (schema || !isConstructor(source)) {
    throw new DefinitionError(
      `${place}: the output is ${sortOf(written)}. Pass a class, [Class] for a list, or a Standard Schema. Write () => TheClass across an import cycle.`,
    );
  }
  const item = SCALARS.get(Kind.of(source)) ?? outputObjectOf(source, place);
  return isList ? new Output(`${source.name}[]`, { form: 'list', item, as: 'array' }) : new Output(source.name, item);
}

/** A class that has no fields may stand for a schema, as those of nestjs-zod do. */
function schemaIn(source: unknown): StandardSchema | undefined {
  if (isConstructor(source) && shapeOf(source).fields.length > 0) return undefined;
  return [source, Object(source).schema].find(isStandardSchema);
}
