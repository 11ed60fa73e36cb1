// Random DTO classes and payloads, read by Nest's own ValidationPipe and by Casework. RUNS and SEED try more.
import { readFileSync } from 'node:fs';
import { ValidationPipe } from '@nestjs/common';
import { getMetadataStorage } from 'class-validator';
import fc from 'fast-check';
import { execute } from 'casework';
import { collectWarnings } from '../../definition/warnings/support';
import { guarded, taking } from '../support';
import { build } from './classes';
import { DIFFERENCES, rowsFor } from './differences';
import { classPlans, keyOf, payloadsFor } from './plans';

collectWarnings();
expect.addEqualityTesters([(a, b) => (a instanceof Date && b instanceof Date ? Object.is(+a, +b) : undefined)]);
const settings = { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 200), endOnFailure: true };
const cases = classPlans().chain((plan) =>
  fc.record({ plan: fc.constant(plan), payloads: fc.array(payloadsFor(plan), { minLength: 8, maxLength: 8 }) }),
);

const pipeOptions = fc.record(
  {
    whitelist: fc.boolean(),
    forbidNonWhitelisted: fc.constantFrom(false, false, true),
    forbidUnknownValues: fc.constantFrom(false, false, true),
    skipMissingProperties: fc.boolean(),
    skipNullProperties: fc.boolean(),
    skipUndefinedProperties: fc.boolean(),
    stopAtFirstError: fc.boolean(),
    always: fc.boolean(),
    strictGroups: fc.boolean(),
    groups: fc.constantFrom([], ['create'], ['other']),
    transformOptions: fc.record(
      {
        enableImplicitConversion: fc.boolean(),
        exposeDefaultValues: fc.boolean(),
        exposeUnsetFields: fc.boolean(),
        excludeExtraneousValues: fc.constantFrom(false, false, true),
      },
      { requiredKeys: [] },
    ),
  },
  { requiredKeys: [] },
);

interface Answer {
  value?: any;
  errors?: { path: string; code: string; message: string; context?: unknown }[];
  /** Nest would answer 500. */
  threw?: true;
}

function flatten(errors, prefix = ''): Answer['errors'] {
  return errors.flatMap(({ property = '', constraints = {}, contexts, children = [] }) => {
    const path = 'isObject' in constraints && property === 'body' ? '' : [prefix, property].filter(Boolean).join('.');
    const own = Object.entries(constraints).map(([code, message]) => ({
      path,
      code,
      message,
      context: contexts?.[code],
    }));
    return [...own, ...flatten(children, path)];
  });
}

function byNest(metatype, options: object, payload: string): Promise<Answer> {
  return new ValidationPipe({ ...options, transform: true, exceptionFactory: (errors) => errors })
    .transform(JSON.parse(payload), { type: 'body', metatype })
    .then(
      (value) => ({ value }),
      (thrown) => (Array.isArray(thrown) ? { errors: flatten(thrown) } : { threw: true }),
    );
}

/** Leaves out what is `undefined`, and tells a Date from its text. */
function sortedKeys(this: object, key: string, value: unknown): unknown {
  if (this[key] instanceof Date) return `Date ${value}`;
  return typeof value === 'object' && value && !Array.isArray(value)
    ? Object.entries(value)
        .filter(([, each]) => each !== undefined)
        .sort()
    : value;
}

/** class-validator scans every class that it has ever seen, for each object. */
const forgetClasses = (): void => Object(getMetadataStorage()).validationMetadatas.clear();

const answerOf = ({ type, value }: any): Answer => (type === 'validationFailed' ? { errors: value.errors } : { value });

it("with pipe, the verdict, value, paths, codes and messages are ValidationPipe's", async () => {
  const seen = { value: 0, errors: 0, threw: 0 };
  const agrees = fc.asyncProperty(cases, pipeOptions, async ({ plan, payloads }, pipe) => {
    const Dto = build(plan);
    const [useCase, call] = [taking(Dto, { pipe }), guarded(Dto, { pipe })];
    for (const payload of payloads) {
      const expected = await byNest(Dto, pipe, payload);
      const given = JSON.parse(payload);
      const plain = answerOf(await execute(useCase, given));
      const behindGuard = answerOf(await call(given, () => true));
      const interrupted = answerOf(await call(given, (input) => Object.values(input) !== null));
      seen[Object.keys(expected)[0]]++;
      expect(JSON.stringify(given)).toBe(payload);

      // Nest hands on a body that is no object, if the class has no rule. A step always gets the instance.
      const isRefused = expected.threw || (!expected.errors && !(expected.value instanceof Dto));
      for (const answer of [plain, behindGuard]) {
        if (isRefused) expect(answer.errors).not.toHaveLength(0);
        else if (expected.errors) expect(answer).toEqual(expected);
        else expect(answer).toStrictEqual(expected);
      }
      expect(Object.keys(interrupted)).toEqual(Object.keys(plain));
    }
  });
  await fc.assert(agrees.afterEach(forgetClasses), settings);
  expect(Math.min(seen.value, seen.errors)).toBeGreaterThan(300);
  expect(seen.threw).toBeGreaterThan(0);
});

it("without pipe, each difference from ValidationPipe is one that the manual's table lists", async () => {
  const needed = new Set<string>();
  let same = 0;
  const agrees = fc.asyncProperty(cases, async ({ plan, payloads }) => {
    const Dto = build(plan);
    const useCase = taking(Dto);
    for (const payload of payloads) {
      const given = JSON.parse(payload) ?? {};
      const theirs = await byNest(Dto, { whitelist: true }, payload);
      const ours = answerOf(await execute(useCase, JSON.parse(payload)));
      if (theirs.threw || typeof given !== 'object' || Array.isArray(given)) continue;

      for (const field of plan.fields) {
        // Casework's paths go by the names on the wire.
        const faults = ({ errors = [] }: Answer): string[] =>
          errors
            .map(({ path, code }) => `${path.replaceAll('wire_', '')}:${code}`)
            .filter((each) => each[0] === field.name);
        const view = (answer: Answer): string => {
          const all = [...new Set(faults(answer))].sort();
          // An async rule is skipped for a value that is refused anyway.
          const told = all.filter((each) => !each.endsWith('notSeven') || all.length === 1);
          return JSON.stringify([told, theirs.value && ours.value && answer.value[field.name]], sortedKeys);
        };
        const rows = new Set(rowsFor(field, given[keyOf(field)]));
        if (view(ours) === view(theirs)) same++;
        else if (rows.size === 1) needed.add([...rows][0]);
        else if (rows.size === 0) expect([field, payload, view(ours)]).toEqual([field, payload, view(theirs)]);
      }
    }
  });
  await fc.assert(agrees.afterEach(forgetClasses), { ...settings, numRuns: settings.numRuns * 2 });
  expect(same).toBeGreaterThan(3000);
  expect(needed).toEqual(new Set(Object.keys(DIFFERENCES)));
});

it('knows the rows of that table', () => {
  const [, section] = readFileSync('docs/existing-dtos.md', 'utf8').split('| Difference |');
  const rows = section.split('\n\n')[0].split('\n').slice(2);
  expect(rows.map((row) => row.split('|')[1].trim())).toEqual(Object.keys(DIFFERENCES));
});
