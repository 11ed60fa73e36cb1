import { PartialType } from '@nestjs/swagger';
import { Attribute, Kind, type Default } from 'casework';
import { ArrayMaxSize, IsNotEmpty, Min } from 'class-validator';
import { Text } from '../text';

export class NewArticle {
  @Attribute({ example: 'Notes on the engine' }) @IsNotEmpty() @Text(300) readonly title!: string;
  @Attribute() @IsNotEmpty() @Text(2_000) readonly description!: string;
  @Attribute({ description: 'In Markdown.' }) @IsNotEmpty() @Text(100_000) readonly body!: string;

  @Attribute([String], { optional: true, trim: true })
  @ArrayMaxSize(50)
  @Text(64, { each: true })
  readonly tagList?: string[];
}

export class ArticleChanges extends PartialType(NewArticle) {}

export class Paging {
  @Attribute(Kind.Integer, { default: 20 }) @Min(1) readonly limit!: Default<number>;
  @Attribute(Kind.Integer, { default: 0 }) @Min(0) readonly offset!: Default<number>;
}

export class Filters extends Paging {
  @Attribute({ optional: true, trim: true }) @Text(1_000) readonly tag?: string;

  @Attribute({ optional: true, trim: true, description: "The author's username." })
  @Text(1_000)
  readonly author?: string;

  @Attribute({ optional: true, trim: true, description: 'The username of somebody who has favorited it.' })
  @Text(1_000)
  readonly favorited?: string;
}
