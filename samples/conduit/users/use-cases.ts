import { Injectable } from '@nestjs/common';
import { Attribute, failure, Output, PreCondition, Step, UseCase, type Failure } from 'casework';
import { UserRequired, type SignedIn } from './caller';
import { Credentials, NewUser, UserChanges } from './forms';
import { hashPassword, isPassword } from './passwords';
import { Tokens, type UserWithToken } from './tokens';
import { Users, type Taken, type User } from './users';
import { UserResponse } from './views';

/** The last step of each use case here. */
@Injectable()
export class IssueToken {
  constructor(private readonly tokens: Tokens) {}

  execute(user: User): { user: UserWithToken } {
    return { user: this.tokens.signIn(user) };
  }
}

@UseCase({ description: 'Registers a new user.' })
export class Register {
  @Attribute() readonly user!: NewUser;
  @Output(UserResponse) readonly result!: UserResponse;

  constructor(private readonly users: Users) {}

  @Step() async add(): Promise<User | Taken> {
    const { email, username, password } = this.user;
    return this.users.add({ email, username, passwordHash: await hashPassword(password) });
  }

  @Step() issueToken!: IssueToken;
}

@UseCase({ description: 'Gives a token for an address and its password.' })
export class LogIn {
  @Attribute() readonly user!: Credentials;
  @Output(UserResponse) readonly result!: UserResponse;

  constructor(private readonly users: Users) {}

  @Step() async recognise(): Promise<User | Failure<'wrongCredentials'>> {
    const user = await this.users.byEmail(this.user.email);
    const matches = await isPassword(this.user.password, user?.passwordHash);
    return user && matches ? user : failure('wrongCredentials');
  }

  @Step() issueToken!: IssueToken;
}

@UseCase({ description: 'Shows the user who is signed in.' })
export class ShowUser {
  @Output(UserResponse) readonly result!: UserResponse;

  @PreCondition() userRequired!: UserRequired;

  @Step() show(_input: unknown, { user }: SignedIn): User {
    return user;
  }

  @Step() issueToken!: IssueToken;
}

@UseCase({ description: 'Changes the user who is signed in.' })
export class UpdateUser {
  @Attribute({ description: 'At least one key is needed.' }) readonly user!: UserChanges;
  @Output(UserResponse) readonly result!: UserResponse;

  constructor(private readonly users: Users) {}

  @PreCondition() userRequired!: UserRequired;

  @Step() async update(_input: unknown, { user }: SignedIn): Promise<User | Taken | Failure<'nothingToChange'>> {
    if (Object.values(this.user).every((value) => value === undefined)) return failure('nothingToChange');
    const { password, ...changes } = this.user;
    return this.users.update(user, { ...changes, passwordHash: password && (await hashPassword(password)) });
  }

  @Step() issueToken!: IssueToken;
}
