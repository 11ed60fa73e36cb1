// The body is written by code of our own, so generated classes hold it to class-transformer's.
import { Outcome } from 'casework';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { toBody } from '../../lib/http/body';

const some = <T>(...values: T[]) => fc.constantFrom(undefined, ...values);
const KEYS = ['a', 'b', '_c', 'child'];

const scope = { toClassOnly: some(true), toPlainOnly: some(true) };
const audience = { groups: some(['x'], ['x', 'y']), since: some(2), until: some(3) };
const field = fc.record({
  expose: fc.option(fc.record({ ...scope, ...audience, name: some('renamed') })),
  exclude: fc.option(fc.record(scope), { freq: 2 }),
  transform: fc.option(fc.record({ ...scope, ...audience }), { freq: 2 }),
  typed: fc.boolean(),
});
const layer = fc.record({ strategy: some(Exclude, Expose), fields: fc.array(field, { maxLength: KEYS.length }) });
const options = fc.record(
  {
    strategy: fc.constantFrom('excludeAll', 'exposeAll'),
    excludeExtraneousValues: fc.boolean(),
    excludePrefixes: fc.constant(['_']),
    groups: fc.constantFrom(['x'], ['y']),
    version: fc.integer({ min: 1, max: 3 }),
  },
  { requiredKeys: [] },
);

function classOf(layers, Child?: new () => object) {
  return layers.reduce(
    (Parent, { strategy, fields }) => {
      class Generated extends Parent {}
      strategy?.()(Generated);
      fields.forEach(({ expose, exclude, transform, typed }, index) => {
        const at = [Generated.prototype, KEYS[index]!] as const;
        if (expose) Expose(expose)(...at);
        if (exclude) Exclude(exclude)(...at);
        if (transform && index < 3) Transform(({ value, key }) => `${key}:${value}`, transform)(...at);
        if (typed && Child && index === 3) Type(() => Child)(...at);
      });
      return Generated;
    },
    class {},
  );
}

it('a body is what instanceToPlain gives, for any decorators and options', () => {
  const layers = fc.array(layer, { minLength: 1, maxLength: 2 });
  const holds = (outer, inner, asked, isPlain: boolean) => {
    const Child = classOf(inner);
    const child = Object.assign(isPlain ? {} : new Child(), { a: 1, b: new Date(0), _c: [2] });
    const value = Object.assign(new (classOf(outer, Child))(), {
      a: 'a',
      _c: null,
      child: [child],
      extra: { _d: 1, e: 2 },
    });
    const outcome = Outcome.from({ status: 'success', type: 'ok', value, useCase: Child, member: 'step' });
    expect(JSON.stringify(toBody(outcome, asked))).toBe(JSON.stringify(instanceToPlain(value, asked)));
  };
  fc.assert(fc.property(layers, layers, options, fc.boolean(), holds), { seed: 14, numRuns: 1000 });
});
