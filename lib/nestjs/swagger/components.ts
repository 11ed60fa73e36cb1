import { getSchemaPath } from '@nestjs/swagger';
import { Kind, type Class, type JsonSchema } from '../../index';
import { fieldBehind } from '../../internal';
import { annotate, type References } from './annotations';
import { KEYS } from './keys';
import { headOf, takenNames } from './models';
import { toOpenApi } from './open-api-schema';
import type { Route } from './route';

/** How a schema is to be named. `role` is added to a name that already stands for something else. */
export interface Naming {
  readonly name: string;
  readonly role: 'Input' | 'Output';
}

/** What each name stands for in one application's documents. Swagger's own components stand for `undefined`. */
type Names = Map<string, string | undefined>;

const applications = new WeakMap<object, Names>();
const withoutModule: Names = new Map();

function namesFor({ application, controller }: Route): Names {
  const names = application ? (applications.get(application) ?? new Map()) : withoutModule;
  if (application && applications.has(application)) return names;
  if (application) applications.set(application, names);
  const own = Object.entries(Object.getOwnPropertyDescriptors(controller.prototype)).flatMap(([name, { value }]) =>
    typeof value === 'function' && name !== 'constructor' ? [{ controller, name, method: value }] : [],
  );
  for (const name of takenNames(application?.routes ?? own)) if (!names.has(name)) names.set(name, undefined);
  return names;
}

/** The named components that one route refers to. */
export class Components implements References {
  private readonly names: Names;
  private readonly schemas = new Map<string, JsonSchema>();
  private readonly models = new Set<Class>();

  constructor(route: Route) {
    this.names = namesFor(route);
  }

  /** The schema in OpenAPI's dialect, with its classes as components. It is one itself if it is an object. */
  add(root: JsonSchema, naming: Naming): JsonSchema {
    const isObject = root.properties !== undefined;
    return isObject ? this.refer('#', root, naming) : this.convert(root, root, naming);
  }

  /** Converts a part of `root`. */
  convert(schema: JsonSchema, root: JsonSchema, naming: Naming): JsonSchema {
    return toOpenApi(schema, {
      refer: (reference) => this.refer(reference, root, naming),
      annotate: (original, property) => {
        const field = fieldBehind.get(original);
        return field ? annotate(property, field, this) : property;
      },
    });
  }

  /** What a schema stands for, if it only refers to a component. */
  resolve(schema: JsonSchema): JsonSchema {
    const reference = schema.$ref ?? schema.allOf?.[0]?.$ref;
    return (reference && this.schemas.get(reference.split('/').at(-1) as string)) || schema;
  }

  ofEnum(name: string, schema: JsonSchema): JsonSchema {
    this.schemas.set(name, schema);
    return { $ref: getSchemaPath(name) };
  }

  ofModel(type: Class): JsonSchema {
    this.models.add(type);
    // It must hang on a class of ours, lest the user's be changed.
    if (this.schemas.size === 0) this.schemas.set('AnyValue', {});
    return { $ref: getSchemaPath(type as new () => object) };
  }

  /** Swagger takes components only as classes. So each becomes one, and the first brings the others along. */
  asModel(): object {
    const [first, ...others] = [...this.schemas].map(([name, schema]) => {
      const model = class {};
      Reflect.defineMetadata(KEYS.schema, [{ name, type: undefined, properties: undefined, ...schema }], model);
      return model;
    });
    if (first) Reflect.defineMetadata(KEYS.extraModels, [...others, ...this.models], first);
    return first ?? {};
  }

  private refer(reference: string, root: JsonSchema, naming: Naming): JsonSchema {
    const target = targetOf(reference, root);
    const [field] = Object.values(target.properties ?? {}).flatMap((each) => fieldBehind.get(each) ?? []);
    const { name: ofClass, ...notes } = field ? headOf(field.owner) : { name: undefined };
    const local = reference.split('/').at(-1) as string;
    const wanted =
      reference === '#' ? naming.name : (ofClass ?? (/^[A-Za-z]/.test(local) ? local : `${naming.name}Part`));

    const name = this.claim(wanted.replace(/[^\w.-]/g, '_'), naming.role, meaningOf(reference, root));
    if (!this.schemas.has(name)) {
      this.schemas.set(name, {}); // Before it is converted, since a class may contain itself.
      this.schemas.set(name, { ...this.convert(target, root, naming), ...notes });
    }
    return { $ref: getSchemaPath(name) };
  }

  private claim(wanted: string, role: string, meaning: string): string {
    const stem = wanted.endsWith(role) ? wanted : wanted + role;
    let name = wanted;
    for (let count = 1; this.names.has(name) && this.names.get(name) !== meaning; count++)
      name = count === 1 ? stem : `${stem}${count}`;
    this.names.set(name, meaning);
    return name;
  }
}

function targetOf(reference: string, root: JsonSchema): JsonSchema {
  const keys = reference.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const target: unknown = keys.slice(1).reduce((parent: unknown, key) => Object(parent)[key], root);
  const { $schema: _schema, $defs: _defs, ...schema }: JsonSchema = Kind.Object.is(target) ? target : {};
  return schema;
}

const ids = new WeakMap<Class, number>();
let classes = 0;

/** A text that is the same for two schemas only if they, and all that they refer to, say the same of the same classes. */
function meaningOf(reference: string, root: JsonSchema): string {
  const reached = [reference];
  let meaning = '';
  for (const each of reached) {
    meaning += JSON.stringify(targetOf(each, root), (key, value) => {
      if (key === '$ref' && typeof value === 'string')
        return reached.includes(value) ? reached.indexOf(value) : reached.push(value) - 1;
      const owner = fieldBehind.get(value)?.owner;
      if (owner && !ids.has(owner)) ids.set(owner, classes++);
      return owner ? { ...value, owner: ids.get(owner) } : value;
    });
  }
  return meaning;
}
