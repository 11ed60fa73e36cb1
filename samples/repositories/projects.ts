import { PGlite } from '@electric-sql/pglite';
import { injectable } from 'tsyringe';

export interface User {
  readonly id: number;
  readonly login: string;
}

export interface NewRepository {
  readonly projectId: number;
  readonly name: string;
  readonly description?: string;
  readonly private: boolean;
}

export interface Repository {
  /** Such as `engines/analytical`. */
  readonly path: string;
  readonly description: string | null;
  readonly private: boolean;
}

/** All the SQL of the service. It knows nothing of Casework. */
@injectable()
export class Projects {
  constructor(private readonly database: PGlite) {}

  async users(): Promise<User[]> {
    return (await this.database.query<User>('select id, login from users order by id')).rows;
  }

  async isAdmin(user: User | undefined, projectId: number): Promise<boolean> {
    const { rows } = await this.database
      .sql`select from admins where user_id = ${user?.id} and project_id = ${projectId}::bigint`;
    return rows.length > 0;
  }

  /** Gives `undefined` if the name is taken. The unique index decides, so two callers cannot both get it. */
  async addRepository(repository: NewRepository): Promise<Repository | undefined> {
    const { rows } = await this.database.sql<Repository>`
      insert into repositories (project_id, name, description, private)
      values (${repository.projectId}, ${repository.name}, ${repository.description}, ${repository.private})
      on conflict do nothing
      returning (select name from projects where id = project_id) || '/' || name as path, description, private`;
    return rows[0];
  }

  async repositories(projectId: number, withPrivate: boolean, limit: number): Promise<Repository[]> {
    const { rows } = await this.database.sql<Repository>`
      select projects.name || '/' || repositories.name as path, description, private
      from repositories join projects on projects.id = project_id
      where project_id = ${projectId}::bigint and (${withPrivate} or not private)
      order by lower(repositories.name) limit ${limit}`;
    return rows;
  }

  async exists(projectId: number): Promise<boolean> {
    return (await this.database.sql`select from projects where id = ${projectId}::bigint`).rows.length > 0;
  }

  async addActivity(text: string): Promise<void> {
    await this.database.sql`insert into activity (text) values (${text})`;
  }

  async activity(): Promise<string[]> {
    const { rows } = await this.database.query<{ text: string }>('select text from activity order by id');
    return rows.map(({ text }) => text);
  }
}
