import { Attribute, failure, Step, UseCase, type Failure } from 'casework';
import { IsEmail, Length } from 'class-validator';
import { Users, type User } from './users';

@UseCase()
export class SignUp {
  @Attribute({ trim: true }) @IsEmail() readonly email!: string;
  @Attribute({ secret: true }) @Length(10, 200) readonly password!: string;

  constructor(private readonly users: Users) {}

  @Step()
  async register(): Promise<User | Failure<'emailTaken'>> {
    return (await this.users.add(this.email, this.password, 'member')) ?? failure('emailTaken');
  }
}
