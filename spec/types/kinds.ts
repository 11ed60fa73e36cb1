import { expectTypeOf } from 'expect-type';
import { Empty, IsKind, Kind, Maybe, type Class } from 'casework';

declare const value: unknown;
declare const values: unknown[];

class User {
  name = '';
  address?: { city: string | null };
  roles = new Map<string, number[]>();
  rename(name: string): string | undefined {
    return name;
  }
}
abstract class Shape {
  abstract area(): number;
}
class Money {
  private constructor(readonly cents: number) {}
}
enum Level {
  Low,
  High,
}

// A kind narrows.
if (Kind.String.is(value)) expectTypeOf(value).toEqualTypeOf<string>();
if (Kind.of(User).is(value)) expectTypeOf(value).toEqualTypeOf<User>();
expectTypeOf(values.filter(Kind.Integer.is)).toEqualTypeOf<number[]>();
expectTypeOf(values.map(Kind.Date.orNull)).toEqualTypeOf<(Date | null)[]>();
expectTypeOf(values.map(Kind.Date.orUndefined)).toEqualTypeOf<(Date | undefined)[]>();
expectTypeOf(values.map(Kind.String.assert)).toEqualTypeOf<string[]>();
expectTypeOf(values.map(Kind.String.maybe)).toEqualTypeOf<Maybe<string>[]>();
expectTypeOf(Kind.String.assert(value)).toEqualTypeOf<string>();
expectTypeOf(Kind.String.assert(value, { or: null })).toEqualTypeOf<string | null>();

declare const amount: number | string;
if (Kind.Integer.is(amount)) expectTypeOf(amount).toExtend<number>();

// Made kinds.
expectTypeOf(Kind.of(String)).toEqualTypeOf<Kind<string>>();
expectTypeOf(Kind.of(BigInt)).toEqualTypeOf<Kind<bigint>>();
expectTypeOf(Kind.of(Shape)).toEqualTypeOf<Kind<Shape>>();
expectTypeOf(Kind.of(Money)).toEqualTypeOf<Kind<Money>>();
expectTypeOf(Kind.of(Object).assert(value)).not.toBeAny();
expectTypeOf(Kind.of(Array).assert(value)).toEqualTypeOf<unknown[]>();
expectTypeOf(Kind.of(Map).assert(value)).toEqualTypeOf<Map<unknown, unknown>>();
expectTypeOf(Kind.exactly(User)).toEqualTypeOf<Kind<User>>();
expectTypeOf(Kind.subclassOf(Shape)).toEqualTypeOf<Kind<Class<Shape>>>();
expectTypeOf(Kind.arrayOf(Kind.of(User))).toEqualTypeOf<Kind<User[]>>();
expectTypeOf(Kind.oneOf('a', 1, true)).toEqualTypeOf<Kind<'a' | 1 | true>>();
expectTypeOf(Kind.oneOf(['a', 'b'])).toEqualTypeOf<Kind<'a' | 'b'>>();
expectTypeOf(Kind.oneOf(Level).assert(value)).toEqualTypeOf<Level>();
expectTypeOf(Kind.union(Kind.String, Kind.of(User))).toEqualTypeOf<Kind<string | User>>();
expectTypeOf(Kind.respondingTo('send').assert(value).send('a')).toBeUnknown();
expectTypeOf(Kind.define('Zero', (given): given is 0 => given === 0)).toEqualTypeOf<Kind<0>>();
expectTypeOf(Kind.define('Truthy', (given) => Boolean(given))).toEqualTypeOf<Kind<unknown>>();

// @ts-expect-error A class is no Kind.
Kind.arrayOf(User);
// @ts-expect-error Nor here.
IsKind(User);
// @ts-expect-error An instance is no class.
Kind.of(new User());
// @ts-expect-error A guard answers at once.
Kind.define('Slow', async () => true);

// Maybe.
declare const user: User | null;
const maybe = Maybe.of(user);
expectTypeOf(maybe).toEqualTypeOf<Maybe<User>>();
expectTypeOf(Maybe.of(maybe)).toEqualTypeOf<Maybe<User>>();
expectTypeOf(maybe.value).toEqualTypeOf<User | null | undefined>();
expectTypeOf(maybe.map(({ address }) => address?.city)).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.map(({ name }) => Maybe.of(name))).toEqualTypeOf<Maybe<string>>();
expectTypeOf(Maybe.of(amount).filter(Kind.String.is)).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.dig('address', 'city')).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.dig('roles', 'admin', 0)).toEqualTypeOf<Maybe<number>>();
expectTypeOf(maybe.try('rename', 'Ada')).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.invoke('rename', 'Ada')).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.try('missing')).toEqualTypeOf<Maybe<unknown>>();
expectTypeOf(maybe.valueOr(null)).toEqualTypeOf<User | null>();
expectTypeOf(maybe.valueOr(() => 0)).toEqualTypeOf<User | number>();
expectTypeOf(Maybe.none()).toExtend<Maybe<User>>();
if (maybe.isSome()) expectTypeOf(maybe.value).toExtend<User>();
else expectTypeOf(maybe.valueOr(0)).toExtend<User | number>();
if (maybe.isNone()) expectTypeOf(maybe.value).toExtend<null | undefined>();

expectTypeOf(Maybe.of(1.5).invoke('toFixed', 1)).toEqualTypeOf<Maybe<string>>();
expectTypeOf(Maybe.of(true).invoke('valueOf')).toEqualTypeOf<Maybe<boolean>>();
expectTypeOf(Maybe.of(1n).invoke('toString', 2)).toEqualTypeOf<Maybe<string>>();
expectTypeOf(Maybe.of(['a']).invoke('join', ',')).toEqualTypeOf<Maybe<string>>();
expectTypeOf(maybe.try(({ name }) => name)).toEqualTypeOf<Maybe<string>>();
expectTypeOf(Maybe.of('7').invoke(parseInt, 10)).toEqualTypeOf<Maybe<number>>();
Maybe.of(JSON.parse('1')).invoke('anything', 1);

// @ts-expect-error A text has no such method.
Maybe.of('a').invoke('toUppercase');
// @ts-expect-error It is no method.
Maybe.of('a').invoke('length');
// @ts-expect-error The function does not take the value.
Maybe.of('a').try(Math.abs);
// @ts-expect-error It may be null.
Maybe.some(user);
// @ts-expect-error There is no such method.
maybe.invoke('missing');
// @ts-expect-error The argument is of the wrong type.
maybe.invoke('rename', 1);
// @ts-expect-error So is this one.
maybe.try('rename', 1);

// Empty fits any read-only collection, and no other.
expectTypeOf(Empty.ARRAY).toExtend<readonly User[]>();
expectTypeOf(Empty.SET).toExtend<ReadonlySet<string>>();
expectTypeOf(Empty.MAP).toExtend<ReadonlyMap<string, User>>();
expectTypeOf(Empty.ARRAY).not.toExtend<User[]>();
