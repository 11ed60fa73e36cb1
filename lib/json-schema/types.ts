import type { Class } from '../kind/types';

type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'null';

/** A JSON Schema of draft 2020-12, as plain data. The keywords that are read most often have their types. */
export interface JsonSchema {
  /** The draft; only the root has it. */
  $schema?: string;
  /** Points to a nested class in `$defs`. */
  $ref?: string;
  /** The nested classes, by name. */
  $defs?: Record<string, JsonSchema>;
  /** The name of the use case or class. */
  title?: string;
  /** What the use case does, or what the attribute means. */
  description?: string;
  /** The JSON types that the value may have. */
  type?: JsonType | JsonType[];
  /** The values that are allowed. */
  enum?: unknown[];
  /** The attributes, by their wire names. */
  properties?: Record<string, JsonSchema>;
  /** The keys that a caller must send. */
  required?: string[];
  /** What holds for every other key. */
  additionalProperties?: JsonSchema | boolean;
  /** What holds for each item of a list. */
  items?: JsonSchema;
  /** At least one of these holds. */
  anyOf?: JsonSchema[];
  /** All of these hold. */
  allOf?: JsonSchema[];
  /** This does not hold. */
  not?: JsonSchema;
  [keyword: string]: unknown;
}

/** How the engine reads the input that is being described. */
export interface View {
  /** Whether the rules are applied. */
  readonly validate: boolean;
  readonly rejectUnknown: boolean;
  /** False where the values may never be read, or may come from an earlier step. Only their types are then known. */
  readonly certain: boolean;
  /** Inside a secret attribute, no value is shown. */
  readonly secret: boolean;
  /** The names that the option `secret` of `@Input` lists. */
  readonly secrets?: readonly string[] | undefined;
}

/** The field that a property's schema describes, for a reader who knows more of that field, as Swagger does. */
export interface DescribedField {
  readonly owner: Class;
  readonly name: string;
  /** False for a field of an existing DTO. */
  readonly declared: boolean;
}

export const fieldBehind = new WeakMap<JsonSchema, DescribedField>();

export function describing(field: DescribedField, schema: JsonSchema): JsonSchema {
  fieldBehind.set(schema, field);
  return schema;
}
