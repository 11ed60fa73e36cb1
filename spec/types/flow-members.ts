// The use cases that the type tests of flows and andThen compose.
import { Attribute, failure, PreCondition, Step, success, UseCase, type Default } from 'casework';

export class User {
  constructor(readonly id: number) {}
  greet() {
    return `Hello, ${this.id}`;
  }
}

@UseCase()
export class Normalize {
  @Attribute() readonly email!: string;
  @Step() normalize() {
    return { email: this.email.toLowerCase() };
  }
}

@UseCase()
export class CreateUser {
  @Attribute() readonly email!: string;
  @Attribute() readonly name!: string;
  @PreCondition() tenantOpen(_input: unknown, { tenant }: { tenant: string }) {
    return tenant !== '';
  }
  @Step() async create() {
    return this.name === 'root' ? failure('taken', { name: this.name }) : success('created', { user: new User(1) });
  }
}

@UseCase()
export class CreateProfile {
  @Attribute() readonly user!: User;
  @Attribute(String, { default: 'en' }) readonly locale!: Default<string>;
  @Step() create(_input: unknown, { ip }: { ip: string }) {
    return ip ? { profileId: `p${this.user.id}` } : failure('blocked');
  }
}

@UseCase()
export class Notify {
  @Attribute() readonly email!: string;
  @Attribute() readonly channel!: 'mail' | 'sms';
  @Step() send() {}
}
