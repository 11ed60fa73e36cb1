import { Attribute, Output, PreCondition, Step, UseCase } from 'casework';
import { UserRequired, type SignedIn } from '../users/caller';
import { Articles, type ArticleId } from './articles';
import { ArticleChanges, NewArticle } from './forms';
import { AboutArticle, ArticleRequired, AuthorRequired, LockArticle, ReloadArticle, type WithArticle } from './members';
import { ArticleResponse } from './views';

@UseCase({ description: 'Publishes an article.', transaction: true })
export class CreateArticle {
  @Attribute() readonly article!: NewArticle;
  @Output(ArticleResponse) readonly result!: ArticleResponse;

  constructor(private readonly articles: Articles) {}

  @PreCondition() userRequired!: UserRequired;

  @Step() add(_input: unknown, { user }: SignedIn): Promise<ArticleId> {
    return this.articles.add(this.article, user);
  }

  @Step() tag(article: ArticleId): Promise<void> {
    return this.articles.setTags(article, this.article.tagList ?? []);
  }

  @Step() reload!: ReloadArticle;
}

@UseCase({ description: 'Changes an article. A new title gives it a new slug.', transaction: true })
export class UpdateArticle extends AboutArticle {
  @Attribute() readonly article!: ArticleChanges;
  @Output(ArticleResponse) readonly result!: ArticleResponse;

  constructor(private readonly articles: Articles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;
  @PreCondition() authorRequired!: AuthorRequired;

  @Step() lock!: LockArticle;

  @Step() async update(article: ArticleId): Promise<void> {
    await this.articles.update(article, this.article);
    if (this.article.tagList) await this.articles.setTags(article, this.article.tagList);
  }

  @Step() reload!: ReloadArticle;
}

@UseCase({ description: 'Deletes an article, with its comments.' })
export class DeleteArticle extends AboutArticle {
  constructor(private readonly articles: Articles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;
  @PreCondition() authorRequired!: AuthorRequired;

  @Step() remove(_input: unknown, { article }: WithArticle): Promise<void> {
    return this.articles.remove(article);
  }
}
