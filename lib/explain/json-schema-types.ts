type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'null';

/** A JSON Schema of draft 2020-12, as plain data. The keywords that are read most often have their types. */
export interface JsonSchema {
  $schema?: string;
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  title?: string;
  type?: JsonType | JsonType[];
  enum?: unknown[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  allOf?: JsonSchema[];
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
}
