import { Attribute, failure, Kind, Step, UseCase, type Default, type Failure } from 'casework';
import { Max, Min } from 'class-validator';
import type { Caller } from './caller';
import { Projects, type Repository } from './projects';

/** Open to anyone; only the project's admins see its private repositories. */
@UseCase()
export class ListRepositories {
  @Attribute(Kind.Integer) readonly projectId!: number;
  @Attribute(Kind.Integer, { default: 20 }) @Min(1) @Max(100) readonly limit!: Default<number>;

  constructor(private readonly projects: Projects) {}

  @Step()
  async list(_input: unknown, { user }: Caller): Promise<Repository[] | Failure<'noSuchProject'>> {
    if (!(await this.projects.exists(this.projectId))) return failure('noSuchProject');
    return this.projects.repositories(this.projectId, await this.projects.isAdmin(user, this.projectId), this.limit);
  }
}
