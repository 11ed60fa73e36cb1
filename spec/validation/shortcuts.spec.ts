import { Attribute, executeSync, Kind, Step, UseCase } from 'casework';
import * as rules from 'class-validator';
import fc from 'fast-check';

enum Size {
  Small,
  Large = 'large',
}

const bound = fc.integer({ min: 0, max: 8 });
const joiners = fc.constantFrom('a', 'b', ' ', '😀', '\uD83D', '\uDE00', '\uFE0F', '\uFE0E', '❤️', 'é');
const address = fc.string({ unit: fc.constantFrom(...'aZ09..-_+@@ é'), maxLength: 14 }).map((text) => `${text}.co`);
const longAddress = fc
  .nat(70)
  .chain((length) => fc.constantFrom(`${'a'.repeat(length)}@b.co`, `a@${'b'.repeat(length)}.co`));
const item = fc.oneof(fc.nat(400), fc.constantFrom(NaN, -0, null, '1'));

const value = fc.oneof(
  fc.string({ unit: joiners, maxLength: 12 }),
  fc.oneof(address, longAddress, fc.emailAddress()),
  fc.oneof(fc.integer({ min: -2, max: 10 }), fc.double()),
  fc.constantFrom(true, false, 'large', 'Small', new String('a'), new Boolean(true), 1n, {}),
  fc.array(item, { maxLength: 90, size: 'max' }),
  fc.uniqueArray(item, { minLength: 65, maxLength: 90 }),
  fc.array(fc.string({ unit: joiners, maxLength: 4 }), { maxLength: 3 }),
);

const cases: Record<string, fc.Arbitrary<(options: rules.ValidationOptions) => PropertyDecorator>> = {
  IsString: fc.constant(rules.IsString),
  IsInt: fc.constant(rules.IsInt),
  IsBoolean: fc.constant(rules.IsBoolean),
  IsNotEmpty: fc.constant(rules.IsNotEmpty),
  IsPositive: fc.constant(rules.IsPositive),
  Min: bound.map((min) => (options) => rules.Min(min, options)),
  Max: bound.map((max) => (options) => rules.Max(max, options)),
  Length: fc.tuple(bound, fc.option(bound, { nil: undefined })).map(
    ([min, max]) =>
      (options) =>
        rules.Length(min, max, options),
  ),
  MinLength: bound.map((min) => (options) => rules.MinLength(min, options)),
  MaxLength: bound.map((max) => (options) => rules.MaxLength(max, options)),
  Matches: fc.constantFrom(/^a/, /B/gi, /^.$/u).map((pattern) => (options) => rules.Matches(pattern, options)),
  IsEnum: fc.constant((options) => rules.IsEnum(Size, options)),
  IsEmail: fc.constant((options) => rules.IsEmail(undefined, options)),
  ArrayUnique: fc
    .constantFrom(undefined, (each: unknown) => Number(each) % 300)
    .map((by) => (options) => (by ? rules.ArrayUnique(by, options) : rules.ArrayUnique(options))),
};

/** class-validator throws on some odd values, which Casework counts as breaking the rule. */
function reference(object: object): string[] | 'threw' {
  try {
    return rules.validateSync(object).flatMap(({ constraints = {} }) => Object.entries(constraints).flat());
  } catch {
    return 'threw';
  }
}

it.each(Object.entries(cases))('@%s answers and words as class-validator does', (_name, rule) => {
  const seen = new Set<boolean>();
  const agrees = fc.property(
    rule,
    fc.boolean(),
    fc.array(value, { minLength: 60, maxLength: 60 }),
    (decorator, each, values) => {
      @UseCase()
      class Check {
        @Attribute(Kind.Any) value!: unknown;
        @Step() run() {}
      }
      decorator({ each })(Check.prototype, 'value');

      for (const given of values) {
        const expected = reference(Object.assign(new Check(), { value: given }));
        const outcome = executeSync(Check, { value: given });
        const found =
          outcome.type === 'validationFailed'
            ? outcome.value.errors.flatMap(({ code, message }) => [code, message])
            : [];
        if (expected === 'threw') expect(found).toHaveLength(2);
        else expect(found).toEqual(expected);
        seen.add(outcome.isSuccess());
      }
    },
  );
  fc.assert(agrees, { seed: 6, numRuns: 25 });
  expect(seen.size).toBe(2);
});

it("runs a user's rule that shares a built-in's name, not the shortcut", () => {
  const validate = jest.fn((given: number) => given === 1);
  @UseCase()
  class Check {
    @Attribute(Number) @rules.ValidateBy({ name: 'min', constraints: [5], validator: { validate } }) value!: number;
    @Step() run() {}
  }
  expect(executeSync(Check, { value: 1 }).type).toBe('ok');
  expect(executeSync(Check, { value: 9 }).type).toBe('validationFailed');
  expect(validate).toHaveBeenCalledTimes(2);
});
