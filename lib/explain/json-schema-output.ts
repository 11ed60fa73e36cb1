import type { Definition } from '../definition/definition';
import { definitionOf } from '../definition/read';
import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import type { Output } from '../output/output';
import type { OutputKey, OutputObject, OutputType } from '../output/output-type';
import { describeOutputOf } from '../output/read-schema';
import { rebase } from './json-schema';
import { notesOf, ObjectDescriber } from './json-schema-objects';
import { describing, type JsonSchema } from './json-schema-types';
import { anyOf, describeValue, orNull } from './json-schema-values';

/** The JSON of a success, if the use case declares it. Each class, the outermost too, is in `$defs`. */
export function outputSchemaOf(useCase: Class): JsonSchema | undefined {
  const outputs = outputsOf(definitionOf(useCase));
  if (outputs === undefined) return undefined;
  const describer = new OutputDescriber();
  const schema = anyOf(outputs.map((output) => describer.describeOutput(output, outputs.length === 1)));
  const { definitions } = describer.objects;
  return definitions.size > 0 ? { ...schema, $defs: Object.fromEntries(definitions) } : schema;
}

/** A flow with no output of its own succeeds as its last member does, and a `firstOf` as any of them. */
function outputsOf({ output, isFlow, order, steps }: Definition): Output[] | undefined {
  if (output) return [output];
  const last = !isFlow ? [] : order === 'firstOf' ? steps : order === 'sequence' ? steps.slice(-1) : [];
  const outputs = last.map(({ inner }) => inner && outputsOf(inner));
  return last.length > 0 && outputs.every((each) => each !== undefined) ? outputs.flat() : undefined;
}

class OutputDescriber {
  readonly objects = new ObjectDescriber();
  private readonly addresses = new Map<OutputObject, string>();

  describeOutput({ type, name }: Output, isRoot: boolean): JsonSchema {
    if (type.form !== 'schema') return this.describe(type);
    const { $schema: _, ...schema } = describeOutputOf(type.schema) ?? {};
    return isRoot ? schema : { $ref: this.objects.define(name, (address) => rebase(schema, address)) };
  }

  private describe(type: OutputType): JsonSchema {
    switch (type.form) {
      case 'scalar':
        if (type.name === 'date') return { type: 'string', format: 'date-time' };
        if (type.name === 'bigint') return { type: 'string', pattern: '^-?\\d+$' };
        return describeValue(type, { rules: [], trim: false, mayBeBlank: true, describeObject: () => ({}) });
      case 'list': {
        const items = this.describe(type.item);
        if (type.as === 'map') return { type: 'object', additionalProperties: items };
        return anyOf([type.as === 'asGiven' ? items : undefined, { type: 'array', items }]);
      }
      case 'object':
        return { $ref: this.addresses.get(type) ?? this.define(type) };
      case 'choice':
        return anyOf(
          type.choices.map(({ tag, object }) => ({
            allOf: [
              this.describe(object),
              { type: 'object', properties: { [type.property]: { enum: [tag] } }, required: [type.property] },
            ],
          })),
        );
      case 'free':
        if (type.kind === Kind.Object) return { type: 'object', additionalProperties: true };
        return type.kind === Kind.Array ? { type: 'array', items: {} } : {};
      case 'untyped':
        return {};
    }
  }

  private define(object: OutputObject): string {
    return this.objects.define(object.type.name, (address) => {
      this.addresses.set(object, address); // Before it is described, since a class may contain itself.
      const sent = object.keys.filter(({ options }) => !options.secret);
      const required = sent.filter((key) => !key.optional || key.fallback !== undefined).map(({ name }) => name);
      return {
        type: 'object',
        properties: Object.fromEntries(
          sent.map((key) => [
            key.name,
            describing({ owner: object.type, name: key.name, declared: true }, this.describeKey(key)),
          ]),
        ),
        ...(required.length > 0 && { required }),
      };
    });
  }

  private describeKey({ type, nullable, options, rules }: OutputKey): JsonSchema {
    const checks = rules.conditions.length === 0 ? rules.checks : [];
    const schema =
      type.form === 'scalar' && type.name !== 'date' && type.name !== 'bigint'
        ? describeValue(type, { rules: checks, trim: false, mayBeBlank: true, describeObject: () => ({}) })
        : this.describe(type);
    return { ...(nullable ? orNull(schema) : schema), ...notesOf(options) };
  }
}
