import { Attribute, failure, Step, UseCase, type Failure } from 'casework';
import { IsEmail } from 'class-validator';
import { Users, type User } from './users';

export interface Session {
  readonly token: string;
  readonly user: User;
}

@UseCase()
export class SignIn {
  @Attribute({ trim: true }) @IsEmail() readonly email!: string;
  @Attribute({ secret: true }) readonly password!: string;

  constructor(private readonly users: Users) {}

  @Step()
  async startSession(): Promise<Session | Failure<'wrongCredentials'>> {
    const user = await this.users.withPassword(this.email, this.password);
    return user ? { token: await this.users.startSession(user), user } : failure('wrongCredentials');
  }
}
