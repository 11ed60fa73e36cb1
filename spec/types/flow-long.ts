import { expectTypeOf } from 'expect-type';
import { execute, flow, type Class, type ContextOf, type EndingsOf, type Failure, type InputOf } from 'casework';

/** A use case that needs `k<N>` and `own<N>`, gives `k<Next>`, and has a failure and a context of its own. */
type Link<N extends number, Next extends number> = { readonly [K in `k${N}` | `own${N}`]: string } & {
  run(input: unknown, context: Record<`c${N}`, number>): Promise<Record<`k${Next}`, string> | Failure<`no${N}`, N>>;
};
declare function link<N extends number, Next extends number>(n: N, next: Next): Class<Link<N, Next>>;

// prettier-ignore
export const Thirty = flow([
  link(0, 1), link(1, 2), link(2, 3), link(3, 4), link(4, 5), link(5, 6), link(6, 7), link(7, 8), link(8, 9),
  link(9, 10), link(10, 11), link(11, 12), link(12, 13), link(13, 14), link(14, 15), link(15, 16), link(16, 17),
  link(17, 18), link(18, 19), link(19, 20), link(20, 21), link(21, 22), link(22, 23), link(23, 24), link(24, 25),
  link(25, 26), link(26, 27), link(27, 28), link(28, 29), link(29, 30),
]);

type Below<N, Seen extends number[] = []> = Seen['length'] extends N
  ? Seen[number]
  : Below<N, [...Seen, Seen['length']]>;
type Each = Below<30>;

declare const input: Record<'k0' | `own${Each}`, string>;
declare const context: Record<`c${Each}`, number>;

export async function thirtyMembers() {
  expectTypeOf<keyof InputOf<typeof Thirty>>().toEqualTypeOf<keyof typeof input>();
  expectTypeOf<keyof ContextOf<typeof Thirty>>().toEqualTypeOf<keyof typeof context>();
  expectTypeOf<EndingsOf<typeof Thirty>['type']>().toEqualTypeOf<
    'ok' | `no${Each}` | 'validationFailed' | 'exception'
  >();
  expectTypeOf(await execute(Thirty, input, context).unwrap()).toEqualTypeOf<Record<'k30', string>>();
  execute(Thirty, input, context).when('no17', (value) => expectTypeOf(value).toEqualTypeOf<17>());
  // @ts-expect-error one member's own input is missing
  execute(Thirty, input as Omit<typeof input, 'own17'>, context);
}

export const Nested = flow([
  flow([flow([flow([flow([flow([link(0, 1)]), link(1, 2)]), link(2, 3)]), link(3, 4)]), link(4, 5)]),
  link(5, 6),
]);

export async function sixFlowsDeep() {
  expectTypeOf<keyof InputOf<typeof Nested>>().toEqualTypeOf<'k0' | `own${Below<6>}`>();
  expectTypeOf(await execute(Nested, input, context).unwrap()).toEqualTypeOf<Record<'k6', string>>();
  expectTypeOf(await execute(flow([Nested, Thirty]), input, context).unwrap()).toEqualTypeOf<Record<'k30', string>>();
}
