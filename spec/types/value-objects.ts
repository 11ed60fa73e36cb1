import { expectTypeOf } from 'expect-type';
import { Attribute, Attributes, Kind, type Issue } from 'casework';

class Address extends Attributes {
  @Attribute() readonly city!: string;
}

class Person extends Attributes {
  @Attribute() readonly name!: string;
  @Attribute(Kind.Integer) readonly age!: number;
  @Attribute(Address, { optional: true }) readonly address?: Address;

  greeting(): string {
    return `Hello, ${this.name}`;
  }

  // The methods are typed inside the class too.
  older(): Person {
    return this.with({ age: this.age + 1 });
  }

  summary(): object {
    return this.attributes({ only: ['name'] });
  }

  hasAged(other: this): boolean {
    return this.diff(other).changed('age');
  }
}

class Pupil extends Person {
  @Attribute() readonly school!: string;

  get year(): number {
    return this.age - 5;
  }
}

const ada = Person.from({});
const pupil = Pupil.from({});

expectTypeOf(ada).toEqualTypeOf<Person>();
expectTypeOf(pupil.with({ age: '7', school: 'Oak', address: { city: 'Oslo' } })).toEqualTypeOf<Pupil>();
expectTypeOf(Person.errorsOf(1)).toEqualTypeOf<Issue[]>();
expectTypeOf(Person.attributeNames()).toEqualTypeOf<('name' | 'age' | 'address')[]>();

expectTypeOf(ada.attributes().age).toEqualTypeOf<number>();
expectTypeOf<keyof ReturnType<typeof sliced>>().toEqualTypeOf<'age' | 'greeting' | 'year'>();
expectTypeOf(sliced().greeting).toEqualTypeOf<string>();
expectTypeOf(sliced().year).toEqualTypeOf<number>();
expectTypeOf(ada.attributes({ without: ['age'] })).not.toHaveProperty('age');

export function sliced() {
  return pupil.attributes({ only: ['age'], with: ['greeting', 'year'] });
}

expectTypeOf(ada.diff(ada).differences.age).toEqualTypeOf<{ readonly from: number; readonly to: number } | undefined>();

// @ts-expect-error There is no such attribute.
ada.with({ school: 'Oak' });
// @ts-expect-error A boolean is no number.
ada.with({ age: true });
// @ts-expect-error There is no such attribute.
ada.attributes({ only: ['agee'] });
// @ts-expect-error There is no such getter.
ada.attributes({ with: ['year'] });
// @ts-expect-error There is no such attribute.
ada.diff(ada).changed('agee');
// @ts-expect-error An age is a number.
ada.diff(ada).changed('age', { to: '37' });
// @ts-expect-error Another class.
ada.diff(Address.from({}));

// A library that takes a Standard Schema accepts the class.
declare function parse<Output>(schema: {
  readonly '~standard': { readonly version: 1; readonly types?: { readonly output: Output } };
}): Output;
expectTypeOf(parse(Person)).toExtend<Attributes>();

// A name that is only a string can be read once the class has vouched for it.
class Account extends Attributes {
  @Attribute() readonly login!: string;
  @Attribute(Kind.Integer) readonly seats!: number;
}
declare const column: string;
declare const account: Account;
if (Account.hasAttribute(column)) expectTypeOf(account[column]).toEqualTypeOf<string | number>();
else expectTypeOf(column).toEqualTypeOf<string>();
expectTypeOf(Account.attributeNames({ secret: false })).toEqualTypeOf<('login' | 'seats')[]>();
