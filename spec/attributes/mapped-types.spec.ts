import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import { IsArray, IsEmail, IsString, Min, ValidateNested } from 'class-validator';
import { Attribute, Kind } from 'casework';
import { accepted, faults, taking } from './support';

describe('a mapped type of a DTO', () => {
  class Tag {
    @IsString() label!: string;
  }
  class CreateUser {
    @Transform(({ value }) => value.toLowerCase()) @IsEmail() email!: string;
    @Expose({ name: 'user_age' }) @Type(() => Number) @Min(18) age!: number;
    @IsArray() @ValidateNested({ each: true }) @Type(() => Tag) tags!: Tag[];
  }
  class Paging {
    @Type(() => Number) @Min(1) page = 1;
  }

  it('PartialType makes each field optional, and keeps its conversion and rules', () => {
    const Update = taking(class extends PartialType(CreateUser) {});
    expect(Object.keys(accepted(Update, {}))).toEqual([]);
    const input = accepted(Update, { email: 'A@example.com', user_age: '20', tags: [{ label: 'a', x: 1 }] });
    expect(input).toEqual({ email: 'a@example.com', age: 20, tags: [{ label: 'a' }] });
    expect(faults(Update, { user_age: '1', tags: [{}] })).toEqual(['user_age:min', 'tags.0.label:isString']);
  });

  it('PickType and OmitType take only their keys', () => {
    const given = { email: 'a@example.com', user_age: '20', tags: [] };
    expect(accepted(taking(PickType(CreateUser, ['age'])), given)).toEqual({ age: 20 });
    expect(accepted(taking(OmitType(CreateUser, ['age'])), given)).toEqual({ email: 'a@example.com', tags: [] });
  });

  it('IntersectionType takes the keys and initialisers of both', () => {
    const Both = taking(IntersectionType(PickType(CreateUser, ['email']), Paging));
    expect(accepted(Both, { email: 'A@example.com' })).toEqual({ email: 'a@example.com', page: 1 });
    expect(faults(Both, { page: '0' })).toEqual(['email:isEmail', 'page:min']);
  });
});

describe('a mapped type of a class with attributes', () => {
  class SignUp {
    @Attribute(String, { trim: true }) name!: string;
    @Attribute(Kind.Integer) @Min(18) age!: number;
    @Attribute(String, { secret: true }) password!: string;
  }

  it('keeps their types and options', () => {
    const Picked = taking(PickType(SignUp, ['name', 'password']));
    expect(faults(Picked, { name: { $ne: null } })).toEqual(['name:type', 'password:required']);
    const input = accepted(Picked, { name: ' Ada ', age: 1, password: 'hunter2' });
    expect({ ...input }).toEqual({ name: 'Ada', password: 'hunter2' });
    expect(JSON.stringify(input)).toBe('{"name":"Ada"}');
  });

  it('PartialType makes each optional, and keeps its type', () => {
    const Update = taking(class extends PartialType(SignUp) {});
    expect(Object.keys(accepted(Update, {}))).toEqual([]);
    expect(accepted(Update, { age: '20' })).toEqual({ age: 20 });
    expect(faults(Update, { name: { $ne: null }, age: 20.5 })).toEqual(['name:type', 'age:type']);
  });
});
