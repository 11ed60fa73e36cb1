// Reads a value through a Standard Schema, which decides what is kept.
import { isDate, isObject, isPlainObject, isThenable, type Dictionary } from '../kind/guards';
import { exempt } from '../secrets/marks';
import { issuesOf, type SchemaResult, type StandardSchema } from '../validation/standard-schema';
import { Misfit } from './output-error';
import type { Pass, Reader } from './read-value';

/** The little of JSON Schema that says which keys there are. */
interface Described {
  readonly $ref?: string;
  readonly properties?: Record<string, Described>;
  readonly additionalProperties?: Described | boolean;
  readonly required?: string[];
  readonly const?: unknown;
  readonly enum?: unknown[];
  readonly items?: Described;
  readonly prefixItems?: Described[];
  readonly anyOf?: Described[];
  readonly oneOf?: Described[];
  readonly allOf?: Described[];
}

/** The schema's output as JSON Schema, if it is a Standard JSON Schema too and can say. */
export function describeOutputOf(schema: StandardSchema): Dictionary | undefined {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchema['~standard'] & {
    jsonSchema?: { output(options: object): Dictionary };
  };
  try {
    return jsonSchema?.output({ target: 'draft-2020-12', libraryOptions: LENIENT[vendor] });
  } catch {
    return undefined;
  }
}

/** By default, these libraries give up on a whole schema when they meet a Date. */
const LENIENT: Record<string, object> = {
  zod: {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: Dictionary } }; jsonSchema: Dictionary }) => {
      if (zodSchema._zod.def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
      if (zodSchema._zod.def.type === 'bigint') Object.assign(jsonSchema, { type: 'string' });
    },
  },
  arktype: { fallback: ({ base }: Dictionary) => base },
};

export function schemaReader(schema: StandardSchema): Reader {
  // These drop undeclared keys themselves.
  const drops = ['zod', 'valibot'].includes(schema['~standard'].vendor);
  let keep: Reader | undefined;
  const settle = (result: SchemaResult, pass: Pass): unknown => {
    if (!result.issues)
      return drops && pass.secretNames.size === 0 ? result.value : (keep ??= keeperFor(schema))(result.value, pass);
    const { path = '', message } = issuesOf(result)[0] ?? {};
    throw Misfit.at(path, new Misfit(`was refused by the schema (${message})`));
  };
  return (value, pass) => {
    const result = schema['~standard'].validate(value);
    return isThenable(result) ? result.then((each) => settle(each, pass)) : settle(result, pass);
  };
}

/**
 * Some libraries, ArkType for one, keep the keys that a schema does not name. So where a schema can describe
 * itself, only the keys that it names or allows are kept, and only those that it names count as declared.
 */
function keeperFor(schema: StandardSchema): Reader {
  const root: Described | undefined = describeOutputOf(schema);
  if (root === undefined) return (value, pass) => (pass.secretNames.size > 0 ? exemptAll(value) : value);

  const resolve = (address: string): Described =>
    address
      .split('/')
      .slice(1)
      .reduce((part: Dictionary, key) => Object(part[key]), root as Dictionary);
  const expand = (each: Described): Described[] =>
    each.$ref
      ? expand(resolve(each.$ref))
      : [each, ...[each.anyOf, each.oneOf, each.allOf].flatMap((parts) => parts?.flatMap(expand) ?? [])];

  /** Made on first use, since a schema may contain itself: one for each part of a union that values turn out to be. */
  const keeperOf = (described: readonly Described[]): Reader => {
    const forms = described.flatMap(expand);
    const keepers = new Map<string, Reader>();
    return (value, pass) => {
      if (!isObject(value)) return value;
      const fitting = forms.map((form) => forms.length === 1 || mayBe(form, value));
      const keep = keepers.get(String(fitting)) ?? build(forms.filter((_, index) => fitting[index]));
      keepers.set(String(fitting), keep);
      return keep(value, pass);
    };
  };

  function build(forms: readonly Described[]): Reader {
    if (forms.some(allowsAnything)) return (value) => value;
    const keepItem = keeperOf(forms.flatMap(({ items = [], prefixItems = [] }) => [items, prefixItems].flat()));
    const names = [...new Set(forms.flatMap(({ properties = {} }) => Object.keys(properties)))];
    const named = new Map(
      names.map((name) => [name, keeperOf(forms.flatMap((form) => form.properties?.[name] ?? []))]),
    );
    const others = forms.flatMap(({ additionalProperties: other }) => (other ? [Object(other)] : []));
    const keepOther = others.length > 0 && keeperOf(others);

    return (value, pass) => {
      if (Array.isArray(value)) return value.map((item) => keepItem(item, pass));
      if (isDate(value) || (names.length === 0 && !(keepOther && isPlainObject(value)))) return value;
      const source = value as Dictionary;
      const entries: [string, unknown][] = [];
      for (const [name, keep] of named) if (source[name] !== undefined) entries.push([name, keep(source[name], pass)]);
      if (keepOther)
        for (const key of Object.keys(source)) if (!named.has(key)) entries.push([key, keepOther(source[key], pass)]);
      const kept = Object.fromEntries(entries);
      return pass.secretNames.size > 0 ? exempt(kept, names) : kept;
    };
  }
  return keeperOf([root]);
}

/** Whether the value has the form's required keys, and its tag. */
function mayBe({ required = [], properties = {} }: Described, value: Dictionary): boolean {
  return required.every((name) => {
    const { const: tag, enum: tags = tag === undefined ? undefined : [tag] } = properties[name] ?? {};
    return name in value && tags?.includes(value[name]) !== false;
  });
}

function allowsAnything(form: Described): boolean {
  return !['type', 'properties', 'const', 'enum', 'anyOf', 'oneOf', 'allOf'].some((keyword) => keyword in form);
}

/** A copy in which every key of plain data counts as declared. The original may be the step's own object. */
function exemptAll(value: unknown, copies = new Map<unknown, Dictionary>()): unknown {
  if (Array.isArray(value)) return value.map((item) => exemptAll(item, copies));
  if (!isPlainObject(value) || copies.has(value)) return copies.get(value) ?? value;
  const copy = exempt({ ...value });
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = exemptAll(copy[key], copies);
  return copy;
}
