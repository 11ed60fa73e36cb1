// The input of a use case: its attributes and nothing private, each in the forms that it can be sent in.
import { IsEmail } from 'class-validator';
import { expectTypeOf } from 'expect-type';
import { z } from 'zod';
import { Attribute, execute, Input, Kind, Step, UseCase, type Default, type InputOf } from 'casework';
import type { CreateRepository } from './contract';

expectTypeOf<InputOf<CreateRepository>>().toEqualTypeOf<{
  readonly name: string;
  readonly projectId: number | string;
  readonly description?: string | null | undefined;
}>();

@UseCase()
export class List {
  @Attribute(Kind.Integer, { default: 20 }) readonly limit!: Default<number>;
  @Attribute() readonly page: Default<number> = 1;
  @Attribute(Kind.oneOf('name', 'date'), { default: 'name' }) readonly order!: Default<'name' | 'date'>;
  @Step() list() {
    const order: 'name' | 'date' = this.order;
    return { order, offset: this.limit * (this.page - 1) };
  }
}
execute(List);
execute(List, { limit: 5, page: '2', order: 'date' });
// @ts-expect-error no such order
execute(List, { order: 'size' });

export class SignUpDto {
  @IsEmail() email!: string;
  age?: number;
  domain() {
    return this.email.split('@')[1];
  }
}
@UseCase()
export class SignUp {
  @Input() readonly input!: SignUpDto;
  @Step() signUp() {
    return this.input.domain() ?? null;
  }
}
expectTypeOf<keyof InputOf<SignUp>>().toEqualTypeOf<'email' | 'age'>();
execute(SignUp, new SignUpDto());

export const Search = z.object({ query: z.string(), tags: z.array(z.string()).optional() });
@UseCase()
export class FindAll {
  @Input(Search) readonly input!: z.output<typeof Search>;
  @Step() find() {
    return this.input.query;
  }
}
execute(FindAll, { query: 'a' });
// @ts-expect-error query is missing
execute(FindAll, { tags: [] });
