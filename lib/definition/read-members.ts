import { hasRules, ObjectChecker } from '../conversion/check-object';
import { declarationsOf, designTypeOf, prototypeMember } from '../attributes/declarations';
import { initialValueOf } from '../attributes/initialisers';
import { classOf, isClass, isObject, isConstructor, isPlainObject, sortOf } from '../kind/guards';
import type { Class } from '../kind/types';
import { DefinitionError, refuseUnknownOptions } from '../outcome/definition-error';
import { isReserved } from '../outcome/ending';
import { constraintOptions } from '../validation/metadata';
import { isStandardSchema } from '../validation/standard-schema';
import type {
  Collaborator,
  Definition,
  MemberFunction,
  PreConditionDefinition,
  StepDefinition,
  ValidatorDefinition,
} from './definition';
import { STEP_OPTIONS } from './options';
import { readAttempts } from './read-attempts';
import { isUseCase, membersOf, type Mark } from './records';
import { assigns } from '../source/assigned';

/** The class of a field: the decorator's argument, else the type that the compiler emitted, else what it holds. */
export function classOfField(
  place: string,
  name: string,
  { decorator, owner, argument }: Mark,
  held?: () => Class | undefined,
): Class {
  const named: unknown = typeof argument === 'function' && !isConstructor(argument) ? argument() : argument;
  const type = named ?? designTypeOf(owner, name);
  const isVague =
    type === Object || type === Function || type === Array || (named === undefined && Object(type).name === 'Runner');
  const known = isConstructor(type) && !isVague ? type : held?.();
  if (known) return known;
  throw new DefinitionError(
    `${place}: the class of this field cannot be known. Name it, as in ${decorator}(TheClass), or ${decorator}(() => TheClass) across an import cycle. If it holds a function, write it as a method.`,
  );
}

/** Reads the pre-conditions and steps of one use case, and gathers the classes that they name. */
export class MemberReader {
  readonly collaborators: Collaborator[] = [];
  private readonly uses = new Map<string, number>();

  constructor(
    private readonly type: Class,
    private readonly readInner: (type: unknown, place: string) => Definition,
  ) {}

  preCondition(name: string, mark: Mark): PreConditionDefinition {
    const place = this.placeOf(name);
    if (isReserved(name))
      throw new DefinitionError(`${place}: "${name}" is a reserved name. Give the pre-condition another.`);
    const type = this.classOf(name, mark);
    return { name, place, collaborator: type && this.collaborator(type, place, 'satisfied', name) };
  }

  step(name: string, mark: Mark, validators: readonly unknown[]): StepDefinition {
    const place = this.placeOf(name);
    refuseUnknownOptions(place, mark.options, STEP_OPTIONS);
    const { builder, undo, with: values } = mark.options;
    const type = this.classOf(name, mark);
    const isInner = type !== undefined && (isUseCase(type) || membersOf(type).size > 0);
    if (values !== undefined && !isInner) {
      throw new DefinitionError(`${place}: "with" is for a step that is a use case. Remove it, or use a builder.`);
    }
    if (
      undo !== undefined &&
      typeof (prototypeMember(this.type, undo)?.value ?? initialValueOf(this.type, undo)) !== 'function'
    ) {
      throw new DefinitionError(
        `${place}: there is no method "${String(undo)}" to undo it. Add a private method of that name.`,
      );
    }
    return {
      name,
      id: name,
      place,
      ...readAttempts(place, mark.options),
      collaborator: type && !isInner ? this.collaborator(type, place, 'execute', name) : undefined,
      inner: isInner ? this.readInner(type, place) : undefined,
      values,
      builder: 'builder' in mark.options ? this.builder(builder, place) : undefined,
      validators: validators.map((validator) => this.validator(validator, place)),
      undo,
    };
  }

  flowMember(member: unknown, index: number): StepDefinition {
    const [type, values] = Array.isArray(member) ? member : [member];
    const position = `${this.type.name}, member ${index + 1}`;
    if (Array.isArray(member) && (member.length !== 2 || !isPlainObject(values))) {
      throw new DefinitionError(
        `${position}: a pair is [UseCase, { values }]. To nest a list of use cases, wrap it in flow().`,
      );
    }
    const inner = this.readInner(type, position);
    const { name } = inner;
    const count = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, count);
    return {
      name,
      id: count > 1 ? `${name}#${count}` : name,
      retry: undefined,
      timeout: undefined,
      place: this.placeOf(name),
      collaborator: undefined,
      inner,
      values,
      builder: undefined,
      validators: [],
      undo: undefined,
    };
  }

  private placeOf(name: string): string {
    return `${this.type.name}.${name}`;
  }

  /** There is none for a method. */
  private classOf(name: string, mark: Mark): Class | undefined {
    if (typeof Object.getOwnPropertyDescriptor(mark.owner.prototype, name)?.value !== 'function')
      return classOfField(this.placeOf(name), name, mark, () => this.classHeldBy(name));
    if (mark.argument === undefined) return undefined;
    throw new DefinitionError(
      `${this.placeOf(name)}: a method takes no class. Write ${mark.decorator}(), or make the member a field.`,
    );
  }

  /** Of an object that comes from a dependency, only a call can tell the class. */
  private classHeldBy(name: string): Class | undefined {
    const held = assigns(this.type, name) ? (initialValueOf(this.type, name) ?? {}) : undefined;
    return isObject(held) ? (classOf(held) ?? Object) : undefined;
  }

  /** A subclass that decorates a field again may have emptied it, which only an instance shows. */
  private fills(name: string): boolean {
    const parent: Class = Object.getPrototypeOf(membersOf(this.type).get(name)?.marks[0]?.owner ?? this.type);
    if (!assigns(parent, name)) return assigns(this.type, name);
    return initialValueOf(this.type, name) !== undefined;
  }

  private collaborator(type: Class, place: string, method: Collaborator['method'], field?: string): Collaborator {
    const handBuilt = field !== undefined && this.fills(field);
    const collaborator = { slot: this.collaborators.length, type, place, method, field, handBuilt };
    this.collaborators.push(collaborator);
    return collaborator;
  }

  private builder(builder: unknown, place: string): MemberFunction | Collaborator {
    if (isClass(builder) || (isConstructor(builder) && 'build' in builder.prototype))
      return this.collaborator(builder, place, 'build');
    if (typeof builder === 'function') return builder as MemberFunction;
    throw new DefinitionError(`${place}: the builder is ${sortOf(builder)}. Pass a function, or a class with build().`);
  }

  private validator(validator: unknown, place: string): ValidatorDefinition {
    const name: string = Object(validator).name || 'function';
    if (isConstructor(validator) && constraintOptions(validator).name !== undefined) {
      throw new DefinitionError(
        `${place}: ${name} is a @ValidatorConstraint. Put it on an attribute with the Validate of class-validator, not with that of Casework.`,
      );
    }
    if (isConstructor(validator) && !('validate' in validator.prototype) && hasRules(validator)) {
      if (declarationsOf(validator).size > 0) return { name, form: 'attributes', type: validator };
      return { name, form: 'rules', type: validator, groups: [], checker: new ObjectChecker([]) };
    }
    if (isStandardSchema(validator))
      return { name: `${validator['~standard'].vendor} schema`, form: 'schema', schema: validator };
    if (isClass(validator) || (isConstructor(validator) && 'validate' in validator.prototype)) {
      return { name, form: 'service', collaborator: this.collaborator(validator, place, 'validate') };
    }
    if (typeof validator === 'function') return { name, form: 'function', validate: validator as MemberFunction };
    if (isPlainObject(validator) && Array.isArray(validator.groups)) {
      const groups: string[] = validator.groups;
      return {
        name: groups.length > 0 ? `own rules (${groups.join(', ')})` : 'own rules',
        form: 'rules',
        type: undefined,
        groups,
        checker: new ObjectChecker(groups),
      };
    }
    throw new DefinitionError(
      `${place}: @Validate was given ${sortOf(validator)}. Pass a class, a function, a Standard Schema or { groups }.`,
    );
  }
}
