// Builds the class that a plan describes, as the compiler would from its source.
import * as mappedTypes from '@nestjs/mapped-types';
import * as swagger from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { keyOf, type ClassPlan, type Derivation, type FieldPlan, type Scalar } from './plans';

type Rule = (options: v.ValidationOptions) => PropertyDecorator;

const SCALARS: Record<Scalar, { type: unknown; initial: unknown; rules: Rule[] }> = {
  text: { type: String, initial: 'ab', rules: [v.IsString, (options) => v.MinLength(2, options)] },
  email: { type: String, initial: 'b@example.com', rules: [(options) => v.IsEmail({}, options)] },
  integer: { type: Number, initial: 3, rules: [v.IsInt, (options) => v.Min(1, { ...options, context: { id: 1 } })] },
  boolean: { type: Boolean, initial: false, rules: [v.IsBoolean] },
  date: { type: Date, initial: new Date(0), rules: [v.IsDate] },
  choice: { type: String, initial: 'red', rules: [(options) => v.IsIn(['red', 'green'], options)] },
};

const notSeven: Rule = (options) =>
  v.ValidateBy(
    { name: 'notSeven', validator: { validate: async (value) => value !== 7, defaultMessage: () => 'no' } },
    options,
  );

export function build({ fields, derivations }: ClassPlan): any {
  class Dto {
    constructor() {
      for (const { name, type, list, extras } of fields)
        if (extras.includes('initialised') && typeof type === 'string') this[name] = list ? [] : SCALARS[type].initial;
    }
  }
  for (const field of fields) for (const decorate of decoratorsOf(field)) decorate(Dto.prototype, field.name);
  return derivations.reduce(derive, Dto);
}

function decoratorsOf(field: FieldPlan): PropertyDecorator[] {
  const { type, list, emitted, typed, ruled, extras } = field;
  const options = extras.includes('grouped') ? { groups: ['create'] } : {};
  const rules = typeof type === 'string' ? SCALARS[type].rules : [v.ValidateNested];
  const [item, typeOptions] = itemOf(field);
  const decorators = [
    Reflect.metadata('design:type', !emitted ? Object : list ? Array : item),
    (typed || typeof type !== 'string') && Type(() => item, typeOptions),
    ...(ruled ? rules.map((rule) => rule({ ...options, each: list })) : []),
    ruled && list && v.IsArray(options),
    extras.includes('custom') && notSeven(options),
    extras.includes('optional') && v.IsOptional(),
    extras.includes('conditional') && v.ValidateIf((_, value) => value !== 'x' && value !== undefined),
    extras.includes('renamed') ? Expose({ name: keyOf(field) }) : extras.includes('exposed') && Expose(),
    extras.includes('transformed') && Transform(({ value }) => (type === 'text' && !list ? value.trim() : value)),
  ];
  return decorators.filter((each) => each !== false);
}

function itemOf({ type }: FieldPlan): [any, object?] {
  if (typeof type === 'string') return [SCALARS[type].type];
  if ('nested' in type) return [build(type.nested)];
  const subTypes = [
    { name: 'cat', value: build(type.cat) },
    { name: 'dog', value: build(type.dog) },
  ];
  return [class Pet {}, { discriminator: { property: 'kind', subTypes }, keepDiscriminatorProperty: type.keepsTag }];
}

const ADDED = { optional: v.IsOptional, notEmpty: v.IsNotEmpty, defined: v.IsDefined, nothing: undefined };

function derive(parent: any, derivation: Derivation): any {
  if (derivation.by === 'subclass') {
    class Child extends parent {}
    ADDED[derivation.adds]?.()(Child.prototype, derivation.name);
    return Child;
  }
  const { PartialType, PickType, OmitType, IntersectionType } = derivation.from === 'swagger' ? swagger : mappedTypes;
  class Other {
    @v.IsOptional() @v.MinLength(2) z: unknown;
  }
  const mapped: any = {
    partial: () => PartialType(parent),
    strictPartial: () => PartialType(parent, { skipNullProperties: false }),
    pick: () => PickType(parent, [derivation.name]),
    omit: () => OmitType(parent, [derivation.name]),
    intersection: () => IntersectionType(parent, Other),
  }[derivation.by]();
  return class extends mapped {};
}
