import { Attribute, grant, Kind, Output, PreCondition, Step, UseCase, type Grant } from 'casework';
import type { ArticleId } from '../articles/articles';
import { AboutArticle, ArticleRequired, LockArticle, type WithArticle } from '../articles/members';
import { UserRequired, type Caller, type SignedIn } from '../users/caller';
import { Comments, type Comment } from './comments';
import { NewComment } from './forms';
import { CommentResponse, CommentsResponse } from './views';

export interface WithComment {
  readonly comment: Comment;
}

@UseCase({ description: "Lists an article's comments, the oldest first." })
export class ListComments extends AboutArticle {
  @Output(CommentsResponse) readonly result!: CommentsResponse;

  constructor(private readonly comments: Comments) {
    super();
  }

  @PreCondition() articleRequired!: ArticleRequired;

  @Step() async list(_input: unknown, { user, article }: Caller & WithArticle): Promise<{ comments: Comment[] }> {
    return { comments: await this.comments.on(article, user) };
  }
}

@UseCase({ description: 'Comments on an article.', transaction: true })
export class AddComment extends AboutArticle {
  @Attribute() readonly comment!: NewComment;
  @Output(CommentResponse) readonly result!: CommentResponse;

  constructor(private readonly comments: Comments) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;

  @Step() lock!: LockArticle;

  @Step() async add(article: ArticleId, { user }: SignedIn): Promise<WithComment> {
    return { comment: await this.comments.add(article, this.comment.body, user) };
  }
}

@UseCase({ description: 'Deletes a comment.' })
export class DeleteComment extends AboutArticle {
  @Attribute(Kind.Integer) readonly id!: number;

  constructor(private readonly comments: Comments) {
    super();
  }

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() articleRequired!: ArticleRequired;

  @PreCondition()
  async commentRequired(
    _input: unknown,
    { user, article }: SignedIn & WithArticle,
  ): Promise<Grant<WithComment> | false> {
    const comment = await this.comments.byId(article, this.id, user);
    return comment ? grant({ comment }) : false;
  }

  @PreCondition() authorRequired(_input: unknown, { user, comment }: SignedIn & WithComment): boolean {
    return comment.author.id === user.id;
  }

  @Step() remove(_input: unknown, { comment }: WithComment): Promise<void> {
    return this.comments.remove(comment);
  }
}
