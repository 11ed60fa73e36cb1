// What a query, a form or a route's path needs before it is an input: both depend on the keys that the use case declares.
import { sourceOf } from '../conversion/source';
import { isFolded, unfold } from '../conversion/unfold';
import { isObject, type Dictionary } from '../kind/guards';
import type { StandardSchema } from '../validation/standard-schema';
import type { Definition } from './definition';

/** An input lists under this key those of its keys that it holds only by the way, as it does a route's path. */
export const INCIDENTAL = Symbol('incidental keys');

/** The input without the incidental keys that are not declared, and with `filter[city]` unfolded if `filter` is. */
export function withDeclaredKeys(given: unknown, definition: Definition): unknown {
  try {
    return isObject(given) && mayDiffer(given) ? fit(given, definition) : given;
  } catch {
    return given; // It cannot even be looked at, as reading it will say.
  }
}

function mayDiffer(given: Dictionary): boolean {
  if (INCIDENTAL in given) return true;
  if (given.constructor !== Object && Symbol.iterator in given)
    return (given instanceof URLSearchParams || given instanceof FormData) && [...given.keys()].some(isFolded);
  for (const key in given) if (isFolded(key)) return true;
  return false;
}

function fit(given: Dictionary, definition: Definition): unknown {
  const { [INCIDENTAL]: incidental = [], ...source } = sourceOf(given) as Dictionary & { [INCIDENTAL]?: string[] };
  const declared = keysOf(definition);
  if (declared === undefined) return INCIDENTAL in given ? source : given;

  const isOpened = ([key]: [string, unknown]): boolean => {
    const root = key.slice(0, key.indexOf('['));
    return isFolded(key) && !declared.has(key) && declared.has(root) && !Object.hasOwn(source, root);
  };
  const dropped = new Set(incidental.filter((key) => !declared.has(key)));
  const kept = Object.entries(source).filter(([key]) => !dropped.has(key));
  if (!(INCIDENTAL in given) && !kept.some(isOpened)) return given;
  const [opened, others] = [kept.filter(isOpened), kept.filter((entry) => !isOpened(entry))];
  return { ...Object.fromEntries(others), ...unfold(Object.fromEntries(opened)) };
}

const known = new WeakMap<Definition, ReadonlySet<string> | undefined>();

/** None where any key may be read. */
function keysOf(definition: Definition): ReadonlySet<string> | undefined {
  if (!known.has(definition)) known.set(definition, readKeys(definition));
  return known.get(definition);
}

function readKeys({ input, preConditions, steps }: Definition): ReadonlySet<string> | undefined {
  if ('reader' in input) return input.reader.shape.keys;
  if (input.form === 'schema') return keysOfSchema(input.schema);
  if (preConditions.length > 0) return undefined;
  const ofSteps = steps.map(({ inner, builder }) => (inner && !builder ? keysOf(inner) : undefined));
  return ofSteps.includes(undefined) ? undefined : new Set(ofSteps.flatMap((keys) => [...(keys ?? [])]));
}

/** Standard Schema does not list them. Most libraries' JSON Schema does, and so do valibot's `entries`. */
function keysOfSchema(schema: StandardSchema): ReadonlySet<string> | undefined {
  const options = { target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } };
  try {
    const described = Object(schema['~standard']).jsonSchema?.input(options) ?? { properties: Object(schema).entries };
    const choices: { properties?: object; additionalProperties?: unknown }[] = described.anyOf ??
      described.oneOf ?? [described];
    if (choices.some(({ properties }) => properties === undefined)) return undefined;
    return new Set(choices.flatMap(({ properties }) => Object.keys(properties as object)));
  } catch {
    return undefined;
  }
}
