import { Attribute, Kind } from 'casework';
import { ProfileView } from '../profiles/views';

/** A list leaves the bodies out. */
export class ArticlePreview {
  @Attribute() readonly slug!: string;
  @Attribute() readonly title!: string;
  @Attribute() readonly description!: string;
  @Attribute([String]) readonly tagList!: string[];
  @Attribute() readonly createdAt!: Date;
  @Attribute() readonly updatedAt!: Date;
  @Attribute({ description: 'Whether the caller has favorited it.' }) readonly favorited!: boolean;
  @Attribute(Kind.Integer) readonly favoritesCount!: number;
  @Attribute() readonly author!: ProfileView;
}

export class ArticleView extends ArticlePreview {
  @Attribute() readonly body!: string;
}

export class ArticleResponse {
  @Attribute() readonly article!: ArticleView;
}

export class ArticlesResponse {
  @Attribute([ArticlePreview]) readonly articles!: ArticlePreview[];
  @Attribute(Kind.Integer, { description: 'How many there are on all pages.' }) readonly articlesCount!: number;
}

export class TagsResponse {
  @Attribute([String]) readonly tags!: string[];
}
