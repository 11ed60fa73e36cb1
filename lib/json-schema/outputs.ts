import { Kind } from '../kind/kind';
import type { Class } from '../kind/types';
import type { Output } from '../output/output';
import { outputObjectOf, type OutputKey, type OutputObject, type OutputType } from '../output/output-type';
import { describeOutputOf } from '../output/read-schema';
import { notesOf, ObjectDescriber, rebase } from './objects';
import { describing, type JsonSchema } from './types';
import { anyOf, describeValue, orNull } from './values';

/** The JSON that any of these outputs gives. Each class, the outermost too, is in `$defs`. */
export function describeOutputs(outputs: readonly Pick<Output, 'name' | 'type'>[]): JsonSchema {
  const describer = new OutputDescriber();
  return describer.objects.complete(
    anyOf(outputs.map((output) => describer.describeOutput(output, outputs.length === 1))),
  );
}

/** The JSON of one class's instances, with that class at the root. */
export function describeOutputClass(type: Class): JsonSchema {
  const { name } = type;
  const { $ref = '', $defs = {} } = describeOutputs([{ name, type: outputObjectOf(type, name) }]);
  const { [$ref.split('/').at(-1) as string]: own, ...nested } = $defs;
  const needed = JSON.stringify($defs).includes(`"${$ref}"`) ? $defs : nested;
  return { title: name, ...own, ...(Object.keys(needed).length > 0 && { $defs: needed }) };
}

class OutputDescriber {
  readonly objects = new ObjectDescriber();
  private readonly addresses = new Map<OutputObject, string>();

  describeOutput({ type, name }: Pick<Output, 'name' | 'type'>, isRoot: boolean): JsonSchema {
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
