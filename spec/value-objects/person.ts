import { Min, MinLength } from 'class-validator';
import { Attribute, Attributes, Kind } from 'casework';

export class Address extends Attributes {
  @Attribute(String) city!: string;
}

export class Person extends Attributes {
  @Attribute(String, { trim: true }) @MinLength(2) name!: string;
  @Attribute(Kind.Integer, { default: 18 }) @Min(0) age!: number;
  @Attribute(Date, { optional: true }) born?: Date;
  @Attribute([String], { optional: true }) tags?: string[];
  @Attribute(Address, { optional: true }) address?: Address;
  @Attribute(String, { optional: true, secret: true }) pin?: string;

  get initial() {
    return this.name[0];
  }

  greeting() {
    return `Hello, ${this.name}`;
  }
}

export const ada = Person.from({ name: 'Ada', age: 36, pin: '1234' });
