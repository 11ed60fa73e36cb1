import { Attribute, Kind } from 'casework';
import { ProfileView } from '../profiles/views';

export class CommentView {
  @Attribute(Kind.Integer) readonly id!: number;
  @Attribute() readonly createdAt!: Date;
  @Attribute() readonly updatedAt!: Date;
  @Attribute() readonly body!: string;
  @Attribute() readonly author!: ProfileView;
}

export class CommentResponse {
  @Attribute() readonly comment!: CommentView;
}

export class CommentsResponse {
  @Attribute([CommentView]) readonly comments!: CommentView[];
}
