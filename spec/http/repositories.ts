import { Attribute, failure, PreCondition, Step, success, UseCase } from 'casework';
import { Exclude } from 'class-transformer';
import { Length } from 'class-validator';

export class Repository {
  id = 9007199254740993n;
  createdAt = new Date('2024-03-01T10:00:00Z');
  @Exclude() deployKey = 'ssh-ed25519 AAAA';

  constructor(readonly name: string) {}
}

export const outage = new Error('password authentication failed for user "app"');

@UseCase({ safe: true })
export class CreateRepository {
  @Attribute(String) @Length(1, 8) readonly name!: string;

  @PreCondition() userRequired(_input: unknown, { user }: { user?: string }) {
    if (user === 'broken') throw outage;
    return user !== undefined;
  }

  @PreCondition() adminRequired(_input: unknown, { user }: { user?: string }) {
    return user === 'admin';
  }

  @Step() create() {
    if (this.name === 'taken') return failure('nameTaken', { name: this.name });
    if (this.name === 'full') return failure('quotaReached', { plan: 'internal-plan' });
    if (this.name === 'crash') throw outage;
    if (this.name === 'again') return success('unchanged', undefined);
    return new Repository(this.name);
  }
}
