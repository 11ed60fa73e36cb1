// Random DTO classes, as plans that can be printed and shrunk, and the payloads for them.
import fc from 'fast-check';

export const SCALARS = ['text', 'email', 'integer', 'boolean', 'date', 'choice'] as const;
export type Scalar = (typeof SCALARS)[number];

export interface FieldPlan {
  name: string;
  /** A scalar, a nested class, or the two classes that a discriminator picks from. */
  type: Scalar | { nested: ClassPlan } | { cat: ClassPlan; dog: ClassPlan; keepsTag: boolean };
  list: boolean;
  /** Whether the compiler emitted its type; for a union it emits Object. */
  emitted: boolean;
  /** Whether a scalar has @Type. */
  typed: boolean;
  /** Without rules, it has only class-transformer's decorators. */
  ruled: boolean;
  extras: Extra[];
}

const EXTRAS = [
  'optional',
  'conditional',
  'grouped',
  'renamed',
  'exposed',
  'transformed',
  'initialised',
  'custom',
] as const;
export type Extra = (typeof EXTRAS)[number];

export type Derivation =
  | { by: 'subclass'; name: string; adds: 'optional' | 'notEmpty' | 'defined' | 'nothing' }
  | {
      by: 'partial' | 'strictPartial' | 'pick' | 'omit' | 'intersection';
      name: string;
      from: 'swagger' | 'mapped-types';
    };

export interface ClassPlan {
  fields: FieldPlan[];
  derivations: Derivation[];
}

const name = fc.constantFrom('a', 'b', 'c');
const mostly = (value: boolean) => fc.constantFrom(value, value, value, value, value, !value);

const derivation: fc.Arbitrary<Derivation> = fc.oneof(
  fc.record({ by: fc.constant('subclass'), name, adds: fc.constantFrom('optional', 'notEmpty', 'defined', 'nothing') }),
  fc.record({
    by: fc.constantFrom('partial', 'strictPartial', 'pick', 'omit', 'intersection'),
    name,
    from: fc.constantFrom('swagger', 'mapped-types'),
  }),
);

export function classPlans(depth = 2): fc.Arbitrary<ClassPlan> {
  const inner = depth > 0 && classPlans(depth - 1);
  const scalar = fc.constantFrom(...SCALARS);
  const field = fc.record({
    name,
    type: inner
      ? fc.oneof(
          { arbitrary: scalar, weight: 4 },
          fc.record({ nested: inner }),
          fc.record({ cat: inner, dog: inner, keepsTag: fc.boolean() }),
        )
      : scalar,
    list: fc.constantFrom(false, false, true),
    emitted: mostly(true),
    typed: fc.boolean(),
    ruled: mostly(true),
    extras: fc.uniqueArray(fc.constantFrom(...EXTRAS), { maxLength: 2 }),
  });
  return fc.record({
    fields: fc.uniqueArray(field, { minLength: 1, maxLength: 3, selector: (each) => each.name }),
    derivations: fc.array(derivation, { maxLength: 2 }),
  });
}

export const keyOf = ({ name, extras }: FieldPlan): string => (extras.includes('renamed') ? `wire_${name}` : name);

const GOOD: Record<Scalar, unknown[]> = {
  text: ['ab', ' abc '],
  email: ['a@example.com'],
  integer: [1, 7],
  boolean: [true, false],
  date: ['2024-03-10T08:30:00.000Z'],
  choice: ['red', 'green'],
};
const ODD = [
  null,
  undefined,
  '',
  ' ',
  'x',
  '7',
  'false',
  '2024-02-30',
  0,
  1.5,
  true,
  [],
  [[]],
  ['x'],
  [null],
  {},
  { 0: 'ab' },
  { 7: {} },
  { $ne: null },
];

const rarely = <T>(usual: fc.Arbitrary<T>, weight = 9) =>
  fc.oneof({ arbitrary: usual as fc.Arbitrary<unknown>, weight }, fc.constantFrom<unknown>(...ODD));

function objectsFor({ fields }: ClassPlan, more = {}): fc.Arbitrary<object> {
  const values = Object.fromEntries(fields.map((field) => [keyOf(field), valuesFor(field)]));
  const stray = fc.constantFrom({}, {}, {}, { stray: 1 }, { z: 'ab' }, { constructor: 1, prototype: 1 });
  return fc.tuple(fc.record({ ...values, ...more }), stray).map(([known, others]) => ({ ...known, ...others }));
}

function valuesFor({ type, list }: FieldPlan): fc.Arbitrary<unknown> {
  const item =
    typeof type === 'string'
      ? fc.constantFrom(...GOOD[type])
      : 'nested' in type
        ? objectsFor(type.nested)
        : fc.oneof(
            objectsFor(type.cat, { kind: fc.constant('cat') }),
            objectsFor(type.dog, { kind: fc.constantFrom('dog', 'dog', 'dog', 'fish') }),
          );
  return rarely(list ? fc.array(rarely(item), { maxLength: 2 }) : item, 5);
}

/** Each as JSON text, so that every reader gets a copy of its own. */
export const payloadsFor = (plan: ClassPlan): fc.Arbitrary<string> =>
  rarely(objectsFor(plan), 30).map((payload) => JSON.stringify(payload ?? null));
