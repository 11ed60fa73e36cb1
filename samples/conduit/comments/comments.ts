import { Injectable } from '@nestjs/common';
import type { ArticleId } from '../articles/articles';
import { Database } from '../database';
import { PROFILE, type Profile } from '../profiles/profiles';
import type { User } from '../users/users';

/** A comment, as one reader sees it. */
export interface Comment {
  readonly id: number;
  readonly createdAt: Date;
  readonly updatedAt: Date;
  readonly body: string;
  readonly author: Profile;
}

/** The reader is `$1`. */
const SELECT = `
  select comments.id, created_at as "createdAt", updated_at as "updatedAt", body, ${PROFILE} as author
  from comments join users on users.id = author_id`;

@Injectable()
export class Comments {
  constructor(private readonly database: Database) {}

  /** The oldest first. */
  on(article: ArticleId, reader: User | undefined): Promise<Comment[]> {
    return this.database.rows(`${SELECT} where article_id = $2 order by comments.id`, reader?.id, article.id);
  }

  /** The id comes from a path, and may be too large for the column. */
  byId(article: ArticleId, id: number, reader: User): Promise<Comment | undefined> {
    return this.database.first(
      `${SELECT} where article_id = $2 and comments.id = $3::bigint`,
      reader.id,
      article.id,
      id,
    );
  }

  async add(article: ArticleId, body: string, author: User): Promise<Comment> {
    const sql = 'insert into comments (article_id, author_id, body) values ($1, $2, $3) returning id';
    const { id } = await this.database.one<{ id: number }>(sql, article.id, author.id, body);
    return this.database.one(`${SELECT} where comments.id = $2`, author.id, id);
  }

  async remove({ id }: Comment): Promise<void> {
    await this.database.rows('delete from comments where id = $1', id);
  }
}
