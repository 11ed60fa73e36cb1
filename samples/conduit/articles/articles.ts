import { Injectable } from '@nestjs/common';
import { Database } from '../database';
import { PROFILE, type Profile } from '../profiles/profiles';
import type { User } from '../users/users';

export interface Content {
  readonly title: string;
  readonly description: string;
  readonly body: string;
}

/** An article, as one reader sees it. */
export interface Article extends Content {
  readonly id: number;
  readonly slug: string;
  readonly tagList: string[];
  readonly createdAt: Date;
  readonly updatedAt: Date;
  readonly favorited: boolean;
  readonly favoritesCount: number;
  readonly author: Profile;
}

export type ArticleId = Pick<Article, 'id'>;

export interface Search {
  readonly tag?: string;
  readonly author?: string;
  readonly favorited?: string;
  /** Only by those whom the reader follows. */
  readonly followed?: boolean;
  readonly limit: number;
  readonly offset: number;
}

export interface Listing {
  readonly articles: Article[];
  readonly articlesCount: number;
}

const FROM = 'from articles join users on users.id = author_id';

/** The reader is `$1`. */
const SELECT = `
  select articles.id, slug, title, description, body, created_at as "createdAt", updated_at as "updatedAt",
    array(select tag from tags where article_id = articles.id order by tag collate "C") as "tagList",
    exists (select from favorites where article_id = articles.id and user_id = $1) as favorited,
    (select count(*)::integer from favorites where article_id = articles.id) as "favoritesCount",
    ${PROFILE} as author
  ${FROM}`;

const MATCHING = `
  where (not $2 or author_id in (select followed_id from follows where follower_id = $1))
    and ($3::text is null or articles.id in (select article_id from tags where tag = $3))
    and ($4::text is null or lower(username) = lower($4))
    and ($5::text is null or articles.id in (
      select article_id from favorites join users fan on fan.id = user_id where lower(fan.username) = lower($5)))`;

@Injectable()
export class Articles {
  constructor(private readonly database: Database) {}

  bySlug(slug: string, reader: User | undefined): Promise<Article | undefined> {
    return this.database.first(`${SELECT} where slug = $2`, reader?.id, slug);
  }

  reload({ id }: ArticleId, reader: User): Promise<Article> {
    return this.database.one(`${SELECT} where articles.id = $2`, reader.id, id);
  }

  /** The newest first. The count is that of all pages. */
  async search(
    { followed = false, tag, author, favorited, limit, offset }: Search,
    reader: User | undefined,
  ): Promise<Listing> {
    const filters = [reader?.id, followed, tag, author, favorited];
    const [articles, { count }] = await Promise.all([
      this.database.rows<Article>(
        `${SELECT} ${MATCHING} order by articles.id desc limit $6 offset $7`,
        ...filters,
        limit,
        offset,
      ),
      this.database.one<{ count: number }>(`select count(*)::integer as count ${FROM} ${MATCHING}`, ...filters),
    ]);
    return { articles, articlesCount: count };
  }

  /** The most used first. */
  async tags(): Promise<string[]> {
    const rows = await this.database.rows<{ tag: string }>(
      'select tag from tags group by tag order by count(*) desc, tag',
    );
    return rows.map(({ tag }) => tag);
  }

  /** Keeps others from changing it until the transaction ends. Says whether it is still there. */
  async lock({ id }: ArticleId): Promise<boolean> {
    return (await this.database.first('select id from articles where id = $1 for update', id)) !== undefined;
  }

  add({ title, description, body }: Content, author: User): Promise<ArticleId> {
    const sql =
      'insert into articles (author_id, stem, title, description, body) values ($1, $2, $3, $4, $5) returning id';
    return this.database.one(sql, author.id, stemOf(title), title, description, body);
  }

  async update({ id }: ArticleId, { title, description, body }: Partial<Content>): Promise<void> {
    const sql = `
      update articles set stem = coalesce($2, stem), title = coalesce($3, title),
        description = coalesce($4, description), body = coalesce($5, body), updated_at = now()
      where id = $1`;
    await this.database.rows(sql, id, title && stemOf(title), title, description, body);
  }

  async setTags({ id }: ArticleId, tags: readonly string[]): Promise<void> {
    await this.database.rows('delete from tags where article_id = $1', id);
    await this.database.rows('insert into tags select distinct $1::integer, unnest($2::text[])', id, tags);
  }

  async remove({ id }: ArticleId): Promise<void> {
    await this.database.rows('delete from articles where id = $1', id);
  }

  async favorite({ id }: ArticleId, user: User): Promise<void> {
    await this.database.rows('insert into favorites values ($1, $2) on conflict do nothing', id, user.id);
  }

  async unfavorite({ id }: ArticleId, user: User): Promise<void> {
    await this.database.rows('delete from favorites where article_id = $1 and user_id = $2', id, user.id);
  }
}

/** The slug is this and the id, so two articles may share a title. */
function stemOf(title: string): string {
  const words = title
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}|['’]/gu, '')
    .match(/[a-z\d]+/g);
  return words?.join('-').slice(0, 100) ?? 'article';
}
