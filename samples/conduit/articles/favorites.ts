import { Output, PreCondition, Step, UseCase } from 'casework';
import { UserRequired, type SignedIn } from '../users/caller';
import { Articles, type ArticleId } from './articles';
import { AboutArticle, ArticleRequired, LockArticle, ReloadArticle } from './members';
import { ArticleResponse } from './views';

@UseCase({ description: "Adds an article to the caller's favorites.", transaction: true })
export class Favorite extends AboutArticle {
  @Output(ArticleResponse) readonly result!: ArticleResponse;

  constructor(private readonly articles: Articles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;

  @Step() lock!: LockArticle;

  @Step() favorite(article: ArticleId, { user }: SignedIn): Promise<void> {
    return this.articles.favorite(article, user);
  }

  @Step() reload!: ReloadArticle;
}

@UseCase({ description: "Takes an article out of the caller's favorites.", transaction: true })
export class Unfavorite extends AboutArticle {
  @Output(ArticleResponse) readonly result!: ArticleResponse;

  constructor(private readonly articles: Articles) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;

  @Step() lock!: LockArticle;

  @Step() unfavorite(article: ArticleId, { user }: SignedIn): Promise<void> {
    return this.articles.unfavorite(article, user);
  }

  @Step() reload!: ReloadArticle;
}
