// The pre-conditions and steps that several use cases share.
import { Injectable } from '@nestjs/common';
import { Attribute, failure, grant, type Failure, type Grant } from 'casework';
import { Text } from '../text';
import type { Caller, SignedIn } from '../users/caller';
import { Articles, type Article, type ArticleId } from './articles';

export interface WithArticle {
  readonly article: Article;
}

export abstract class AboutArticle {
  @Attribute({ example: 'notes-on-the-engine-1' }) @Text(1_000) readonly slug!: string;
}

@Injectable()
export class ArticleRequired {
  constructor(private readonly articles: Articles) {}

  async satisfied({ slug }: AboutArticle, { user }: Caller): Promise<Grant<WithArticle> | false> {
    const article = await this.articles.bySlug(slug, user);
    return article ? grant({ article }) : false;
  }
}

export class AuthorRequired {
  satisfied(_input: unknown, { user, article }: SignedIn & WithArticle): boolean {
    return article.author.id === user.id;
  }
}

/** Pre-conditions run before the transaction, so the article that they granted may have been deleted since. */
@Injectable()
export class LockArticle {
  constructor(private readonly articles: Articles) {}

  async execute(_input: unknown, { article }: WithArticle): Promise<ArticleId | Failure<'articleGone'>> {
    return (await this.articles.lock(article)) ? article : failure('articleGone');
  }
}

/** The answer to that failure. */
export const GONE = { articleGone: { status: 404, detail: 'there is no such article' } };

@Injectable()
export class ReloadArticle {
  constructor(private readonly articles: Articles) {}

  async execute(article: ArticleId, { user }: SignedIn): Promise<WithArticle> {
    return { article: await this.articles.reload(article, user) };
  }
}
