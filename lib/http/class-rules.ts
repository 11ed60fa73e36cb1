import { Exclude, TransformationType, type ClassTransformOptions, type TransformFnParams } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import { DefinitionError, Kind, Outcome, type Class } from '../index';
import { generateProject, storage, type Project } from '../internal';

const OUT = TransformationType.CLASS_TO_PLAIN;

class Probe {}
Exclude()(Probe.prototype, 'hidden');

/** How one property is written. */
export interface KeyRule {
  readonly key: string;
  /** The key that it is sent under. */
  readonly name: string;
  /** An exposed method is called. */
  readonly exposed: boolean;
  /** Whether it has neither `@Transform` nor `@Type`. */
  readonly isPlain: boolean;
  readonly transforms: readonly ((params: TransformFnParams) => unknown)[];
  readonly type: ReturnType<MetadataStorage['findTypeMetadata']> | undefined;
}

/** What is shown of the instances that have these keys. Nearly all instances of a class have the same. */
interface Layout {
  readonly keys: readonly string[];
  readonly shown: readonly KeyRule[];
  /** Without it, 100 entities take 1.75 times as long as `JSON.stringify`. */
  readonly project?: Project<KeyRule>;
}

const LAYOUTS = 16;
const FIELDS = 200;

/** Options that differ in what they show have their own rules. */
export class Rulebook {
  private static readonly known = new Map<string, Rulebook>();
  private static readonly asked = new WeakMap<object, Rulebook>();
  private readonly classes = new WeakMap<Class, ClassRules>();
  private readonly prototypes = new WeakMap<object, ClassRules>();
  /** For a plain object that no `@Type` describes. */
  readonly plain: ClassRules;

  private constructor(private readonly options: ClassTransformOptions) {
    // A bundler may give `class-transformer` and its `cjs` folder a storage each; every `@Exclude` would then be missed.
    if (!storage.findExcludeMetadata(Probe, 'hidden')) {
      throw new DefinitionError(
        'The bundle holds two copies of class-transformer. Make the bundler prefer a package\'s "main" to its "module" (mainFields), or leave class-transformer external.',
      );
    }
    this.plain = new ClassRules(undefined, options);
  }

  static for(options: ClassTransformOptions): Rulebook {
    let book = this.asked.get(options);
    if (book === undefined) this.asked.set(options, (book = this.find(options)));
    return book;
  }

  private static find(options: ClassTransformOptions): Rulebook {
    const { groups, version, strategy, excludeExtraneousValues, excludePrefixes, ignoreDecorators } = options;
    const chosen = { groups, version, strategy, excludeExtraneousValues, excludePrefixes, ignoreDecorators };
    const key = JSON.stringify(chosen);
    let book = this.known.get(key);
    // Groups may be made up for each request.
    if (book === undefined && this.known.size >= 1000) this.known.clear();
    if (book === undefined) this.known.set(key, (book = new Rulebook(JSON.parse(key))));
    return book;
  }

  /** None for an object that is not written by its keys: a collection, an outcome, an error, a promise. */
  ofInstance(value: object): ClassRules | undefined {
    const prototype: object | null = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return this.plain;
    let rules = this.prototypes.get(prototype);
    if (rules || [Outcome, Kind.Set, Kind.Map, Kind.Error, Kind.Promise].some(({ is }) => is(value))) return rules;
    rules =
      Kind.Object.is(value) || !prototype.constructor?.prototype ? this.plain : this.of(prototype.constructor as Class);
    this.prototypes.set(prototype, rules);
    return rules;
  }

  of(type: Class): ClassRules {
    let rules = this.classes.get(type);
    if (rules === undefined) this.classes.set(type, (rules = new ClassRules(type, this.options)));
    return rules;
  }
}

/** What `instanceToPlain` would find out anew for each key of each object, found once for the class. */
export class ClassRules {
  /** Whether a key needs no `@Expose` to be shown. */
  private readonly showsAll: boolean;
  /** Whether every key is shown as it is. */
  readonly isPlain: boolean;
  /** The properties that `@Expose` shows, own or not. */
  private readonly exposed: readonly KeyRule[];
  private readonly decorated = new Map<string, KeyRule | undefined>();
  private readonly excludesByDefault: boolean;
  private readonly prefixes: readonly string[];
  private readonly layouts: Layout[] = [];

  constructor(
    private readonly type: Class | undefined,
    private readonly options: ClassTransformOptions,
  ) {
    const own = type ? storage.getStrategy(type) : 'none';
    const strategy = own === 'none' ? options.strategy : own;
    this.excludesByDefault = own === 'excludeAll';
    this.showsAll = strategy !== 'excludeAll' && !(type && options.excludeExtraneousValues);
    this.prefixes = options.excludePrefixes ?? [];
    this.isPlain = type === undefined && this.showsAll && this.prefixes.length === 0;

    const exposed = type ? storage.getExposedProperties(type, OUT) : [];
    const excluded = type ? storage.getExcludedProperties(type, OUT) : [];
    for (const key of exposed) this.decorated.set(key, this.isInAudience(key) ? this.read(key, true) : undefined);
    // Even `ignoreDecorators` shows no more than the decorators do.
    for (const key of excluded) this.decorated.set(key, undefined);
    this.exposed = [...this.decorated.values()].filter((rule) => rule !== undefined);
  }

  layoutOf(object: object): Layout {
    const keys = Object.keys(object);
    for (const layout of this.layouts) if (areSame(layout.keys, keys)) return layout;
    const own = this.showsAll ? keys.flatMap((key) => this.ruleFor(key) ?? []) : [];
    const shown = [...new Set([...own, ...this.exposed])].filter(({ name }) => name !== '__proto__');
    // An instance that is used as a dictionary has keys that are data, and those stay out of generated code.
    const areFields = this.type && keys.length <= FIELDS && keys.every((key) => /^[a-z_$][\w$]*$/i.test(key));
    if (!areFields || this.layouts.length >= LAYOUTS) return { keys, shown };
    this.layouts.push({ keys, shown, project: generateProject(shown) });
    return this.layouts.at(-1) as Layout;
  }

  /** None if the key is not shown. */
  ruleFor(key: string): KeyRule | undefined {
    if (this.decorated.has(key)) return this.decorated.get(key);
    return this.showsAll && this.isInAudience(key) ? this.read(key, false) : undefined;
  }

  /** Whether this class keeps back a key that another's rule shows. Its `@Exclude()` yields to a subclass's `@Expose`. */
  vetoes({ key, exposed }: KeyRule, shownBy: ClassRules): boolean {
    if (this.decorated.has(key)) return this.decorated.get(key) === undefined;
    return this.excludesByDefault && !(exposed && shownBy.type?.prototype instanceof (this.type as Class));
  }

  /** Whether a decorator names the key. */
  knows(key: string): boolean {
    return this.decorated.has(key);
  }

  private read(key: string, exposed: boolean): KeyRule | undefined {
    const { type, options } = this;
    if (this.prefixes.some((prefix) => key.startsWith(prefix))) return undefined;
    if (type === undefined) return { key, name: key, exposed, isPlain: true, transforms: [], type: undefined };
    const transforms = storage.findTransformMetadatas(type, key, OUT).filter((each) => this.admits(each.options));
    const declared = storage.findTypeMetadata(type, key);
    return {
      key,
      name: (!options.ignoreDecorators && storage.findExposeMetadata(type, key)?.options?.name) || key,
      exposed,
      isPlain: transforms.length === 0 && declared === undefined,
      transforms: transforms.map(({ transformFn }) => transformFn),
      type: declared,
    };
  }

  private isInAudience(key: string): boolean {
    return this.type === undefined || this.admits(storage.findExposeMetadata(this.type, key)?.options);
  }

  private admits({ groups, since, until }: { groups?: string[]; since?: number; until?: number } = {}): boolean {
    const { groups: asked = [], version } = this.options;
    if (version !== undefined && ((since && version < since) || (until && version >= until))) return false;
    return asked.length > 0 ? (groups?.some((group) => asked.includes(group)) ?? true) : !groups?.length;
  }
}

function areSame(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
