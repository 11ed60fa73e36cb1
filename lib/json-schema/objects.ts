import type { AttributeOptions } from '../attributes/declarations';
import { initialValueOf } from '../attributes/initialisers';
import { isRequired } from '../attributes/required';
import { shapeOf, type Field } from '../attributes/shape';
import type { Nested } from '../attributes/value-type';
import { isDate } from '../kind/guards';
import type { Class } from '../kind/types';
import { toJsonValue } from '../outcome/json';
import { Secrets } from '../secrets/secrets';
import { isJsonScalar } from './rules';
import { describing, type JsonSchema, type View } from './types';
import { anyOf, describeValue, meets, orNull } from './values';

/** These rules spell out the values that they accept. */
const REVEALING_RULES = new Set(['equals', 'isIn', 'isEnum', 'contains']);

export const AS_DECLARED: View = { validate: true, rejectUnknown: false, certain: true, secret: false };

/** The input that a class takes, with its nested classes in `$defs`. */
export function describeClass(type: Class): JsonSchema {
  const objects = new ObjectDescriber();
  return objects.complete({ title: type.name, ...objects.describe(type, AS_DECLARED) });
}

/** Describes input classes, and collects the nested ones for `$defs`. */
export class ObjectDescriber {
  private readonly definitions = new Map<string, JsonSchema>();
  private readonly references = new Map<Class, Map<string, string>>();

  describe(type: Class, view: View, fields = shapeOf(type).fields): JsonSchema {
    const given = fields.filter(({ computed }) => !computed);
    const required = given.filter((field) => isNeeded(type, field, view)).map(({ key }) => key);
    return {
      type: 'object',
      properties: Object.fromEntries(given.map((field) => [field.key, this.describeField(type, field, view)])),
      ...(required.length > 0 && { required: [...new Set(required)] }),
      ...(view.rejectUnknown && { additionalProperties: false }),
    };
  }

  /** The root, with all that it refers to. */
  complete(root: JsonSchema): JsonSchema {
    return this.definitions.size > 0 ? { ...root, $defs: Object.fromEntries(this.definitions) } : root;
  }

  /** Adds a schema to `$defs` under a name that is still free, and gives its address. */
  define(wanted: string, describe: (address: string) => JsonSchema): string {
    const stem = wanted.replace(/[^\w.-]/g, '_') || 'Object';
    let name = stem;
    for (let count = 2; this.definitions.has(name); count++) name = `${stem}${count}`;
    this.definitions.set(name, {});
    this.definitions.set(name, describe(`#/$defs/${name}`));
    return `#/$defs/${name}`;
  }

  describeField(owner: Class, field: Field, view: View): JsonSchema {
    return describing({ owner, name: field.name, declared: field.declared }, this.schemaFor(owner, field, view));
  }

  private schemaFor(owner: Class, field: Field, outer: View): JsonSchema {
    const { type, declared, nullable, trim, transforms } = field;
    const secret = field.secret || outer.secrets?.includes(field.name) === true;
    const view = { ...outer, secret: outer.secret || secret };
    const rules = view.validate && field.rules.conditions.length === 0 ? field.rules.checks : [];
    const mayBeNull = declared ? nullable || !isNeeded(owner, field, view) : field.rules.optional || meets(null, rules);
    const notes = { ...notesOf(field.options), ...(secret && { writeOnly: true }) };

    // A transform may make anything of anything, though one that gives a text is nearly always given a text.
    if (transforms.length > 0) {
      const isText = type.form === 'scalar' && type.name === 'string';
      return { ...(isText && { type: mayBeNull ? ['string', 'null'] : 'string' }), ...notes };
    }
    const schema = describeValue(type, {
      rules: view.secret ? rules.filter(({ code }) => !REVEALING_RULES.has(code)) : rules,
      trim,
      mayBeBlank: mayBeNull,
      describeObject: (nested) => this.describeNested(nested, view),
    });
    const written = view.secret ? undefined : defaultOf(owner, field);
    return {
      ...(mayBeNull ? orNull(schema) : Object.keys(schema).length > 0 ? schema : { not: { type: 'null' } }),
      ...(written !== undefined && { default: written }),
      ...notes,
    };
  }

  private describeNested({ type, choice }: Nested, view: View): JsonSchema {
    if (choice === undefined) return this.refer(type, view);
    const { property, subTypes } = choice.options?.discriminator ?? {};
    if (!property || !subTypes || choice.typeFunction.length > 0) return {};

    const tagged = (tags: unknown[], { properties, required = [], ...rest }: JsonSchema = {}): JsonSchema => ({
      type: 'object',
      ...rest,
      properties: { ...properties, [property]: { enum: tags } },
      required: [...new Set([property, ...required])],
    });
    const known = subTypes.map(({ name, value }) =>
      this.refer(value, view, `${property}=${name}`, () => tagged([name], this.describe(value, view))),
    );
    return anyOf(known);
  }

  private refer(type: Class, view: View, variant = '', describe = () => this.describe(type, view)): JsonSchema {
    const known = this.references.get(type) ?? new Map<string, string>();
    this.references.set(type, known);
    const key = [view.validate, view.rejectUnknown, view.certain, view.secret, view.secrets, variant].join();
    const $ref =
      known.get(key) ??
      this.define(type.name, (address) => {
        known.set(key, address); // Before it is described, since a class may contain itself.
        return describe();
      });
    return { $ref };
  }
}

/** What the author wrote for a reader. */
export function notesOf({ description, example }: AttributeOptions): JsonSchema {
  return {
    ...(description !== undefined && { description }),
    ...(example !== undefined && { examples: [toJsonValue(example, new Secrets(), () => false, false)] }),
  };
}

function isNeeded(owner: Class, field: Field, { certain, validate }: View): boolean {
  return certain && (validate || field.declared) && isRequired(owner, field);
}

/** A default as JSON, if it is the same for every call. Objects are left out, as they may hold secrets. */
function defaultOf(owner: Class, { name, options }: Field): unknown {
  if (options.default !== undefined) return asJson(options.default);
  const initial = initialValueOf(owner, name);
  if (initial === undefined || isDate(initial)) return undefined;
  // A subclass gives a second sample, which tells `= 1` from `= randomUUID()`.
  const again = initialValueOf(class extends (owner as new () => object) {}, name);
  return JSON.stringify(asJson(initial)) === JSON.stringify(asJson(again)) ? asJson(initial) : undefined;
}

function asJson(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (isDate(value)) return value.toJSON() ?? undefined;
  if (!Array.isArray(value)) return isJsonScalar(value) ? value : undefined;
  const items = value.map(asJson);
  return items.includes(undefined) ? undefined : items;
}

/** Keeps a schema's references to its own parts right when it moves to this address. */
export function rebase(schema: JsonSchema, address: string): JsonSchema {
  return JSON.parse(JSON.stringify(schema), (key, value) =>
    key === '$ref' && typeof value === 'string' && value.startsWith('#') ? address + value.slice(1) : value,
  );
}
