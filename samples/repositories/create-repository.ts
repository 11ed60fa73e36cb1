import { Attribute, failure, Kind, PreCondition, Step, UseCase, Validate } from 'casework';
import type { Default, Failure, Issue } from 'casework';
import { Length, Matches, MaxLength, NotContains } from 'class-validator';
import { injectable } from 'tsyringe';
import { UserRequired, type SignedIn } from './caller';
import { Projects, type NewRepository, type Repository } from './projects';

/** A validator: these names are pages of the site. */
class NameIsNotReserved {
  private readonly reserved = new Set(['new', 'settings']);

  validate({ name }: NewRepository): Issue[] {
    if (!this.reserved.has(name.toLowerCase())) return [];
    return [{ path: 'name', code: 'reserved', message: 'name is reserved' }];
  }
}

/** A command: it is fed the repository that the step before it returned. */
@injectable()
class AnnounceRepository {
  constructor(private readonly projects: Projects) {}

  async execute(repository: Repository, { user }: SignedIn): Promise<void> {
    if (!repository.private) await this.projects.addActivity(`${user.login} created ${repository.path}`);
  }
}

@UseCase()
export class CreateRepository {
  @Attribute({ trim: true })
  @Length(1, 64)
  @Matches(/^[\w-]+$/, { message: 'name may hold only ASCII letters, digits, "_" and "-"' })
  readonly name!: string;

  @Attribute(Kind.Integer) readonly projectId!: number;

  @Attribute({ optional: true, trim: true })
  @MaxLength(200)
  @NotContains('\0', { message: 'description must not hold a NUL character' }) // PostgreSQL cannot store one.
  readonly description?: string;

  @Attribute(Boolean, { default: false }) readonly private!: Default<boolean>;

  constructor(private readonly projects: Projects) {}

  @PreCondition() userRequired!: UserRequired;

  @PreCondition()
  projectAdminRequired(_input: unknown, { user }: SignedIn): Promise<boolean> {
    return this.projects.isAdmin(user, this.projectId);
  }

  @Validate(NameIsNotReserved)
  @Step()
  async create(input: NewRepository): Promise<Repository | Failure<'nameTaken', { name: string }>> {
    return (await this.projects.addRepository(input)) ?? failure('nameTaken', { name: this.name });
  }

  @Step() announce!: AnnounceRepository;
}
