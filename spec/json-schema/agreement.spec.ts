import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { Attribute, executeSync, Input, Kind, Step, toJsonSchema, UseCase } from 'casework';
import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';

// Random input classes, each tried with random JSON on both the engine and Ajv.

type Rule = (options?: v.ValidationOptions) => PropertyDecorator;
enum Level {
  Low,
  High,
}

const small = fc.integer({ min: 0, max: 3 });
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
const plainText = fc.oneof(
  textOf('a', 'b', 'A', '1', '.'),
  fc.constantFrom(
    'a@b.co',
    'ab',
    '10.0.0.1',
    '9b1deb4d-3b7d-4bad-9bdd-2b0d7b3dcb6d',
    '9b1deb4d-3b7d-1bad-9bdd-2b0d7b3dcb6d',
  ),
);
const oddText = fc.oneof(
  plainText,
  textOf('a', 'A', ' ', '\n', '😀', '❤️', '\uFE0F', 'é'),
  fc.constantFrom('é@b.co', '"a b"@b.co', ' a@b.co ', ' ab '),
);
const one = (...rules: Rule[]) => fc.constantFrom(...rules);

const textRules = fc.oneof(
  small.map(
    (n): Rule =>
      (o) =>
        v.MinLength(n, o),
  ),
  small.map(
    (n): Rule =>
      (o) =>
        v.MaxLength(n, o),
  ),
  small.map(
    (n): Rule =>
      (o) =>
        v.Length(n, n + 1, o),
  ),
  fc.constantFrom(/^a+$/, /b/g, /a/y, /^..$/, /^[^b]{1,2}$/, /^.$/u, /^[\w-]+$/).map(
    (p): Rule =>
      (o) =>
        v.Matches(p, o),
  ),
  one(
    v.IsString,
    v.IsNotEmpty,
    (o) => v.IsIn(['a', 'ab', ''], o),
    (o) => v.IsNotIn(['a', 'b'], o),
    (o) => v.Equals('a', o),
    (o) => v.NotEquals('a', o),
    (o) => v.Contains('.', o),
    (o) => v.NotContains('.', o),
    (o) => v.IsEmail(undefined, o),
    (o) => v.IsUUID(4, o),
    (o) => v.IsAlpha(undefined, o),
    (o) => v.IsAlphanumeric(undefined, o),
    (o) => v.IsIP(4, o),
  ),
);
const numberRules = fc.oneof(
  small.map(
    (n): Rule =>
      (o) =>
        v.Min(n, o),
  ),
  small.map(
    (n): Rule =>
      (o) =>
        v.Max(n, o),
  ),
  one(
    v.IsInt,
    v.IsPositive,
    v.IsNegative,
    (o) => v.IsDivisibleBy(2, o),
    (o) => v.IsEnum(Level, o),
    (o) => v.IsNotIn([1], o),
  ),
);
const listRules = fc.oneof(
  small.map(
    (n): Rule =>
      () =>
        v.ArrayMinSize(n),
  ),
  small.map(
    (n): Rule =>
      () =>
        v.ArrayMaxSize(n),
  ),
  one(v.ArrayNotEmpty, v.IsArray),
);
const inexpressible = one(
  (o) => v.Matches(/^a+$/i, o),
  (o) => v.Matches(/^a$/m, o),
  (o) => v.Matches('^[\\w-.]+$', '', o),
  (o) => v.IsLowercase(o),
  (o) => v.IsEmail({ require_tld: false }, o),
  (o) => v.MaxLength(1, { ...o, validateIf: () => false }),
  (o) => v.MaxLength(1, { ...o, groups: ['other'] }),
  () => v.ValidateIf(() => false),
  () => v.ArrayUnique(),
  () => Transform(({ value }) => (typeof value === 'string' ? value.slice(0, 1) : value)),
);

/** With `exact`, only what JSON Schema can express in full. */
function fields(exact: boolean) {
  const numbers = fc.constantFrom(-1, 0, 1, 2, 3, 4, 1.5);
  const dates = fc.constantFrom(
    '2024-03-10',
    '2024-03-10T08:30:00Z',
    ...(exact ? ['soon'] : ['2024-03-10T08:30', '2024/03/10']),
  );
  const kinds = [
    { type: String, emitted: String, values: exact ? plainText : oddText, rules: textRules },
    { type: String, emitted: String, values: exact ? plainText : oddText, rules: textRules },
    { type: Number, emitted: Number, values: numbers, rules: numberRules },
    { type: Kind.Integer, emitted: Number, values: numbers, rules: numberRules },
    { type: Boolean, emitted: Boolean, values: fc.boolean(), rules: one(v.IsBoolean, (o) => v.Equals(true, o)) },
    { type: Date, emitted: Date, values: dates, rules: one(v.IsDate) },
    {
      type: BigInt,
      emitted: BigInt,
      values: fc.constantFrom(1, 1.5, '9007199254740993', 'x'),
      rules: one(v.IsDefined),
    },
    { type: Kind.oneOf('a', 'ab'), emitted: String, values: fc.constantFrom('a', 'ab', 'b'), rules: textRules },
  ];
  return fc.tuple(fc.constantFrom<any>(...kinds), fc.boolean()).chain(([{ type, emitted, values, rules }, many]) =>
    fc.record({
      type: fc.constant(type),
      emitted: fc.constant(emitted),
      many: fc.constant(many),
      style: fc.constantFrom('attribute', 'attribute', 'dto', ...(exact ? [] : ['untypedDto', 'dtoWithoutMetadata'])),
      rules: fc.array<Rule>(exact ? rules : fc.oneof(rules, rules, inexpressible), { maxLength: 2 }),
      listRules: fc.array(listRules, { maxLength: many ? 1 : 0 }),
      options: fc.record({
        optional: fc.boolean(),
        nullable: fc.boolean(),
        trim: exact ? fc.constant(false) : fc.boolean(),
      }),
      key: fc.constantFrom('value', 'wire_name'),
      samples: fc.array(
        fc.oneof(
          { arbitrary: many ? fc.array(values, { maxLength: 3 }) : values, weight: 6 },
          { arbitrary: fc.constantFrom(null, undefined), weight: 1 },
        ),
        { minLength: 20, maxLength: 20 },
      ),
    }),
  );
}

function useCaseWith(
  { type, emitted, many, style, rules, listRules, options, key }: any,
  settings: any,
  nested: boolean,
) {
  class Form {}
  const decorators: any[] = [
    ...rules.map((rule: Rule) => rule({ each: many })),
    ...listRules.map((rule: Rule) => rule()),
  ];
  if (key !== 'value') decorators.push(Expose({ name: key }));
  if (style === 'attribute') decorators.push(Attribute(many ? [type] : type, options));
  else decorators.push(options.optional ? v.IsOptional() : v.Allow());
  if (style === 'dto') Reflect.defineMetadata('design:type', many ? Array : emitted, Form.prototype, 'value');
  if (style === 'dto' || style === 'dtoWithoutMetadata') decorators.push(Type(() => emitted));
  for (const decorate of decorators) decorate(Form.prototype, 'value');

  class Outer {
    @Attribute(Form) @Type(() => Form) form!: Form;
  }
  @UseCase(settings)
  class Subject {
    @Input(nested ? Outer : Form) input!: unknown;
    @Step() run() {}
  }
  return Subject;
}

function compare(exact: boolean, judge: (engine: boolean, ajv: boolean) => boolean) {
  const ajv = addFormats(new Ajv({ strict: true, strictTypes: false }));
  const seen = { accepted: 0, refused: 0 };
  const settings = fc.record({
    validate: fc.constantFrom(true, true, true, false),
    unknownKeys: fc.constantFrom('strip', 'reject'),
  });
  fc.assert(
    fc.property(fields(exact), settings, fc.boolean(), (field, settings, nested) => {
      const useCase = useCaseWith(field, settings, nested);
      const schema = toJsonSchema(useCase);
      const validate = ajv.compile(schema);
      field.samples.forEach((value, index) => {
        const form = { [field.key]: value, ...(index === 0 && { stray: 1 }) };
        const input = JSON.parse(JSON.stringify(nested ? { form } : form));
        const [engine, bySchema] = [executeSync(useCase, input).isSuccess(), validate(input)];
        seen[engine ? 'accepted' : 'refused']++;
        if (!judge(engine, bySchema)) throw new Error(JSON.stringify({ input, engine, bySchema, schema }));
      });
    }),
    { seed: 20_2012, numRuns: Number(process.env.RUNS ?? 400), endOnFailure: true },
  );
  expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(1000);
}

it('never refuses JSON in the declared types that the engine accepts', () => {
  compare(false, (engine, ajv) => ajv || !engine);
});

it('agrees with the engine wherever the rules can be expressed', () => {
  compare(true, (engine, ajv) => engine === ajv);
});
