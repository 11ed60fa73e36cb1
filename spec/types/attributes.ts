import { expectTypeOf } from 'expect-type';
import * as v from 'valibot';
import { z } from 'zod';
import { Attribute, execute, Input, Kind, Step, UseCase, type Default } from 'casework';

class Address {
  @Attribute() city!: string;
  @Attribute(Kind.Integer, { optional: true }) floor?: number;
}
class User {
  constructor(private readonly id: number) {}
}
enum Level {
  Low,
  High,
}

export class Agrees {
  @Attribute() readonly inferred!: string;
  @Attribute() initialised = 20;
  @Attribute(BigInt) big!: bigint;
  @Attribute(Date, { optional: true, nullable: true }) date?: Date | null;
  @Attribute(Kind.oneOf('draft', 'live'), { default: 'draft' }) status!: Default<'draft' | 'live'>;
  @Attribute(Kind.oneOf(Level)) level!: Level;
  @Attribute([[Number]]) grid!: number[][];
  @Attribute([String]) tags!: readonly string[];
  @Attribute([() => Address]) addresses!: Address[];
  @Attribute(User) user!: User;
  @Attribute(Kind.Map) counts!: Map<string, number>;
  @Attribute(Kind.Function) readonly callback!: (id: number) => void;
  @Attribute(Kind.Any) free: unknown;
  @Attribute(Number, { accept: (size) => size.toFixed() !== '', message: (name) => name.trim() }) size!: number;
  @Attribute(String, { default: (raw) => String(raw.name), reject: Kind.oneOf('root') }) slug!: Default<string>;
}

export class Disagrees {
  // @ts-expect-error Another type.
  @Attribute(Number) text!: string;
  // @ts-expect-error A list.
  @Attribute([String]) single!: string;
  // @ts-expect-error Not every text is one of these.
  @Attribute(String) narrow!: 'a' | 'b';
  // @ts-expect-error The field lacks a value.
  @Attribute(Kind.oneOf('a', 'b')) fewer!: 'a';
  // @ts-expect-error Another class.
  @Attribute(Address) user!: User;
  // @ts-expect-error The field is optional.
  @Attribute(String) optionalField?: string;
  // @ts-expect-error The attribute is optional.
  @Attribute(String, { optional: true }) optionalAttribute!: string;
  // @ts-expect-error The field can be null.
  @Attribute(String) nullField!: string | null;
  // @ts-expect-error The attribute can be null.
  @Attribute(String, { nullable: true }) nullAttribute!: string;
  // @ts-expect-error A misspelt option.
  @Attribute(String, { trim: true, secrit: true }) misspelt!: string;
  // @ts-expect-error The predicate is for another type.
  @Attribute(Number, { accept: (text: string) => text !== '' }) predicate!: number;
  // @ts-expect-error It is private.
  @Attribute(String) private hidden!: string;
  // @ts-expect-error It is a method.
  @Attribute(Kind.Function) method(): void {}
}

// A typed caller may send each value, or its text form.
@UseCase()
class Book {
  @Attribute(Kind.Integer) seats!: number;
  @Attribute(Kind.Integer, { default: 1 }) nights!: Default<number>;
  @Attribute(Date, { optional: true }) from?: Date;
  @Attribute(Kind.oneOf('bed', 'suite'), { optional: true }) room?: 'bed' | 'suite';
  @Attribute([Address], { optional: true }) stops?: Address[];
  @Attribute(User, { optional: true }) user?: User;

  @Step()
  total() {
    return this.seats * this.nights;
  }
}

void execute(Book, { seats: 2 });
void execute(Book, { seats: '2', nights: '3', from: '2024-03-10', stops: [{ city: 'Oslo', floor: '1' }] });
void execute(Book, { seats: 2, from: null, stops: { city: 'Oslo' }, user: new User(1) });
void execute(Book, JSON.parse('{}'));
void execute(Book, {} as unknown);
void execute(Book, {} as Record<string, string>);
void execute(Book, new URLSearchParams());
void execute(Book, new FormData());
void execute(Book, new Map<string, unknown>());

// @ts-expect-error seats is required.
void execute(Book, { nights: 2 });
// @ts-expect-error A boolean is no number.
void execute(Book, { seats: true });
// @ts-expect-error There is no such room.
void execute(Book, { seats: 2, room: 'tent' });
// @ts-expect-error city is required.
void execute(Book, { seats: 2, stops: [{ floor: 1 }] });
// @ts-expect-error A timestamp is no date.
void execute(Book, { seats: 2, from: 1710000000 });

expectTypeOf<Default<number>>().toExtend<number>();
expectTypeOf<number>().toExtend<Default<number>>();

// A schema's output must fit the field.
const byZod = z.object({ page: z.coerce.number() });
const byValibot = v.object({ page: v.number() });

export class Schemas {
  @Input(byZod) input!: z.output<typeof byZod>;
}
export class OtherSchemas {
  @Input(byValibot) input!: v.InferOutput<typeof byValibot>;
}
export class ListInputs {
  @Input([Address], { pipe: { whitelist: true, transformOptions: {} }, secret: ['city'] }) input!: Address[];
}
export class NoList {
  // @ts-expect-error The input is a list.
  @Input([Address]) input!: Address;
}
export class WrongItems {
  // @ts-expect-error Another class.
  @Input([Address]) input!: User[];
}
export class NestOptions {
  @Input(Address, { pipe: {} as import('@nestjs/common').ValidationPipeOptions }) input!: Address;
}
export class MisspeltOption {
  // @ts-expect-error It is whitelist.
  @Input(Address, { pipe: { whiteList: true } }) input!: Address;
}
export class WrongSchema {
  // @ts-expect-error page is a number.
  @Input(byZod) input!: { page: string };
}
export class WrongClass {
  // @ts-expect-error Another class.
  @Input(Address) input!: User;
}
