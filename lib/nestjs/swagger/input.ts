import { toJsonSchema, type Class, type JsonSchema } from '../../index';
import { definitionOf } from '../../internal';

/** The input of a use case, and the name of its component. */
export interface InputSchema {
  readonly name: string;
  /** The input class, if it has one. */
  readonly type: Class | undefined;
  readonly schema: JsonSchema;
  /** Whether it takes an input, though the schema may not say which. */
  readonly isTaken: boolean;
}

export function inputSchemaOf(useCase: Class): InputSchema {
  const { name, input } = definitionOf(useCase);
  const { title: _title, description: _description, ...schema } = toJsonSchema(useCase);
  const isValibot = input.form === 'schema' && input.schema['~standard'].vendor === 'valibot';
  return {
    name: `${name}Input`,
    type: input.form === 'class' ? input.reader.shape.type : undefined,
    schema: isValibot && !('jsonSchema' in input.schema['~standard']) ? ofValibot(input.schema) : schema,
    isTaken: input.form === 'schema',
  };
}

/** valibot keeps its JSON Schema in a package of its own. Without that, the input is anything. */
function ofValibot(schema: object): JsonSchema {
  let converter: { toJsonSchema(schema: object, options: object): JsonSchema };
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    converter = require('@valibot/to-json-schema');
  } catch {
    return {};
  }
  return converter.toJsonSchema(schema, { target: 'draft-2020-12', typeMode: 'input', errorMode: 'ignore' });
}
