import { Input, Output, PreCondition, Step, UseCase } from 'casework';
import { UserRequired, type Caller, type SignedIn } from '../users/caller';
import { Articles, type Listing } from './articles';
import { Filters, Paging } from './forms';
import { AboutArticle, ArticleRequired, type WithArticle } from './members';
import { ArticleResponse, ArticlesResponse, TagsResponse } from './views';

@UseCase({ description: 'Lists articles, the newest first.' })
export class ListArticles {
  @Input() readonly input!: Filters;
  @Output(ArticlesResponse) readonly result!: ArticlesResponse;

  constructor(private readonly articles: Articles) {}

  @Step() list(filters: Filters, { user }: Caller): Promise<Listing> {
    return this.articles.search(filters, user);
  }
}

@UseCase({ description: 'Lists the articles of those whom the caller follows, the newest first.' })
export class ShowFeed {
  @Input() readonly input!: Paging;
  @Output(ArticlesResponse) readonly result!: ArticlesResponse;

  constructor(private readonly articles: Articles) {}

  @PreCondition() userRequired!: UserRequired;

  @Step() list(paging: Paging, { user }: SignedIn): Promise<Listing> {
    return this.articles.search({ ...paging, followed: true }, user);
  }
}

@UseCase({ description: 'Shows an article.' })
export class ShowArticle extends AboutArticle {
  @Output(ArticleResponse) readonly result!: ArticleResponse;

  @PreCondition() articleRequired!: ArticleRequired;

  @Step() show(_input: unknown, { article }: WithArticle): WithArticle {
    return { article };
  }
}

@UseCase({ description: 'Lists the tags, the most used first.' })
export class ListTags {
  @Output(TagsResponse) readonly result!: TagsResponse;

  constructor(private readonly articles: Articles) {}

  @Step() async list(): Promise<TagsResponse> {
    return { tags: await this.articles.tags() };
  }
}
