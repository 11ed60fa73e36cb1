// The generated code, the general code and the two libraries must agree on random classes and random input.
import 'reflect-metadata';
import type * as Casework from 'casework';
import type * as Transformer from 'class-transformer';
import * as rules from 'class-validator';
import fc from 'fast-check';

function load(generate: boolean) {
  let loaded!: typeof Casework & { transformer: typeof Transformer };
  const compiled: unknown[] = [];
  jest.isolateModules(() => {
    const real = jest.requireActual('../../lib/conversion/generated/compile');
    const compile = (source: string, scope: object) => {
      compiled.push(source);
      return generate ? real.compile(source, scope) : undefined;
    };
    jest.doMock('../../lib/conversion/generated/compile', () => ({ ...real, compile }));
    loaded = { ...require('casework'), transformer: require('class-transformer') };
  });
  return { ...loaded, compiled };
}

const [generated, general] = [load(true), load(false)];
type Library = typeof general;

const SCALARS = {
  text: { type: () => String, good: fc.constantFrom('', 'a', 'abc', ' ab ', 'abcdefg', '😀😀') },
  number: { type: () => Number, good: fc.constantFrom<unknown>(0, 2.5, 9, '3', '-1.5', ' 4 ') },
  integer: { type: ({ Kind }: Library) => Kind.Integer, good: fc.constantFrom<unknown>(0, 7, '2', '007', '-3') },
  boolean: { type: () => Boolean, good: fc.constantFrom<unknown>(true, 'false', 'on', 0) },
  date: { type: () => Date, good: fc.constantFrom<unknown>('2024-03-10', new Date(5)) },
  choice: { type: ({ Kind }: Library) => Kind.oneOf('a', 2), good: fc.constantFrom<unknown>('a', 'A', '2') },
};

const RULES = {
  length: () => rules.Length(2, 4),
  matches: () => rules.Matches(/^a/g),
  min: () => rules.Min(1),
  eachMax: () => rules.Max(5, { each: true }),
  notEmpty: () => rules.IsNotEmpty(),
  isIn: () => rules.IsIn(['a', 2, true]),
  size: () => rules.ArrayMaxSize(1),
  sometimes: () => rules.ValidateIf((_, value) => value !== 0),
  custom: (log: unknown[]) =>
    rules.ValidateBy({
      name: 'custom',
      validator: { validate: (value) => log.push(['rule', value]) > 0 && value !== 7, defaultMessage: () => 'no' },
    }),
};

interface FieldPlan {
  name: string;
  type: keyof typeof SCALARS | FieldPlan[];
  list: boolean;
  rules: (keyof typeof RULES)[];
  extras: ('optional' | 'nullable' | 'trim' | 'secret' | 'default' | 'reject' | 'transform' | 'renamed')[];
}

const NAMES = ['a', 'b', 'c', 'toString', 'length', 'x"]; throw 1; //', "'\\\n${x}\u2028", 'given', '1'];
const EXTRAS = ['optional', 'nullable', 'trim', 'secret', 'default', 'reject', 'transform', 'renamed'] as const;

function plans(depth: number, extras: readonly FieldPlan['extras'][number][]): fc.Arbitrary<FieldPlan[]> {
  const scalar = fc.constantFrom(...(Object.keys(SCALARS) as (keyof typeof SCALARS)[]));
  const field = fc.record({
    name: fc.constantFrom(...NAMES),
    type: depth > 0 ? fc.oneof(scalar, scalar, plans(depth - 1, extras)) : scalar,
    list: fc.constantFrom(false, false, true),
    rules: fc.uniqueArray(fc.constantFrom(...(Object.keys(RULES) as (keyof typeof RULES)[])), { maxLength: 2 }),
    extras: fc.uniqueArray(fc.constantFrom(...extras), { maxLength: 2 }),
  });
  return fc.uniqueArray(field, { selector: ({ name }) => name, minLength: 1, maxLength: 4 });
}

const keyOf = ({ name, extras }: FieldPlan) => (extras.includes('renamed') ? `wire ${name}` : name);

function inputs(plan: FieldPlan[], noisy: boolean): fc.Arbitrary<object> {
  const noise = fc.constantFrom<unknown>(undefined, null, '', ' ', 'x', NaN, {}, [], [null], true, 1n);
  const orNoise = (good: fc.Arbitrary<unknown>) => (noisy ? fc.oneof({ arbitrary: good, weight: 8 }, noise) : good);
  const valueOf = ({ type, list }: FieldPlan) => {
    const one = orNoise(Array.isArray(type) ? inputs(type, noisy) : SCALARS[type].good);
    return list ? orNoise(fc.array(one, { maxLength: 3 })) : one;
  };
  const fields = Object.fromEntries(plan.map((field) => [keyOf(field), valueOf(field)]));
  return fc.record(noisy ? { ...fields, unknown: noise } : fields, { noNullPrototype: !noisy });
}

function build(library: Library, plan: FieldPlan[], log: unknown[]): any {
  class Built {}
  for (const field of plan) {
    const { name, type, list, extras } = field;
    const has = (extra: (typeof extras)[number]) => extras.includes(extra);
    const item = Array.isArray(type) ? build(library, type, log) : SCALARS[type].type(library);
    const options = {
      ...Object.fromEntries((['optional', 'nullable', 'trim', 'secret'] as const).map((flag) => [flag, has(flag)])),
      ...(has('default') && { default: () => log.push(['default']) && '2' }),
      ...(has('reject') && { reject: (value: unknown) => log.push(['reject', value]) > 0 && value === 2 }),
    };
    const decorators: any[] = [
      ...field.rules.map((rule) => RULES[rule](log)),
      ...(Array.isArray(type) ? [rules.ValidateNested()] : []),
      ...(has('transform')
        ? [library.transformer.Transform(({ value }) => log.push(['transform', value]) && value)]
        : []),
      ...(has('renamed') ? [library.transformer.Expose({ name: keyOf(field) })] : []),
      library.Attribute(list ? [item] : item, options),
    ];
    for (const decorate of decorators) decorate(Built.prototype, name);
  }
  return Built;
}

function useCaseOf(library: Library, plan: FieldPlan[], options: Casework.UseCaseOptions, log: unknown[]) {
  const type = build(library, plan, log);
  type.prototype.run = (input: object) => success(input);
  const success = (input: object) => library.success('read', input);
  (library.Step() as any)(type.prototype, 'run');
  library.UseCase(options)(type);
  return type;
}

it('gives the same values, errors and order as the general code, and calls the same user code', () => {
  const options = fc.record({
    validate: fc.constantFrom(true, true, false),
    unknownKeys: fc.constantFrom('strip', 'strip', 'reject'),
  });
  const scenario = plans(2, EXTRAS).chain((plan) =>
    fc.tuple(fc.constant(plan), fc.array(inputs(plan, true), { minLength: 8, maxLength: 8 })),
  );
  const endings: string[] = [];

  const agrees = fc.property(scenario, options, fc.constantFrom(2, 100), ([plan, given], chosen, errors) => {
    const [fast, slow] = [generated, general].map((library) => {
      const log: unknown[] = [];
      const useCase = useCaseOf(library, plan, chosen, log);
      const engine = new library.Engine({ limits: { errors } });
      const results = given.map((input) => {
        const { type, value } = engine.executeSync(useCase, input);
        endings.push(type);
        return { type, value, keys: Object.keys(value as object), subject: (value as any).subject };
      });
      return { results, log };
    });
    expect(fast).toEqual(slow);
  });
  fc.assert(agrees, { seed: 6, numRuns: 250 });

  for (const type of ['read', 'validationFailed'])
    expect(endings.filter((each) => each === type).length).toBeGreaterThan(300);
  expect(generated.compiled.length).toBeGreaterThan(250);
});

it('reports what class-validator reports of the instance that class-transformer builds, running each rule as often', () => {
  const flatten = (errors: rules.ValidationError[], prefix = ''): string[] =>
    errors.flatMap(({ property, constraints = {}, children = [] }) => [
      ...Object.entries(constraints).map(([code, message]) => `${prefix}${property} ${code} ${message}`),
      ...flatten(children, `${prefix}${property}.`),
    ]);
  // class-validator cannot hold a name that objects inherit, and puts one that is a number first.
  const isOrdinary = (plan: FieldPlan[]): boolean =>
    plan.every(({ name, type }) => name !== 'toString' && name !== '1' && (!Array.isArray(type) || isOrdinary(type)));
  const scenario = plans(1, ['nullable'])
    .filter(isOrdinary)
    .chain((plan) => fc.tuple(fc.constant(plan), inputs(plan, false)));
  let faults = 0;

  const agrees = fc.property(scenario, ([plan, input]) => {
    const log: unknown[] = [];
    const useCase = useCaseOf(generated, plan, {}, log);
    const outcome = generated.executeSync(useCase, input);
    const calls = log.splice(0).length;
    const instance = generated.transformer.plainToInstance(useCase, input) as object;
    const errors = outcome.isSuccess() ? [] : (outcome.value as Casework.ValidationErrors).errors;

    expect(errors.map(({ path, code, message }) => `${path} ${code} ${message}`)).toEqual(
      flatten(rules.validateSync(instance)),
    );
    expect(calls).toBe(log.length);
    if (outcome.isSuccess()) expect(outcome.value).toEqual({ ...instance });
    faults += errors.length;
  });
  fc.assert(agrees, { seed: 6, numRuns: 250 });
  expect(faults).toBeGreaterThan(100);
});

it('never puts input into generated code', () => {
  const useCase = useCaseOf(
    generated,
    [{ name: 'a', type: 'text', list: false, rules: ['length'], extras: [] }],
    {},
    [],
  );
  generated.compiled.length = 0;
  expect(generated.executeSync(useCase, { a: 'zq9', zq8: 1 }).value).toEqual({ a: 'zq9' });
  expect(generated.compiled).toHaveLength(2);
  expect(generated.compiled.join()).not.toMatch(/zq/);
});
