import { Module } from '@nestjs/common';
import { provideUseCases } from 'casework/nestjs';
import { Articles } from './articles';
import { ArticlesController } from './articles.controller';
import { Favorite, Unfavorite } from './favorites';
import { ListArticles, ListTags, ShowArticle, ShowFeed } from './reading';
import { TagsController } from './tags.controller';
import { CreateArticle, DeleteArticle, UpdateArticle } from './writing';

@Module({
  providers: [
    Articles,
    ...provideUseCases(ListArticles, ShowFeed, ShowArticle, ListTags),
    ...provideUseCases(CreateArticle, UpdateArticle, DeleteArticle, Favorite, Unfavorite),
  ],
  controllers: [ArticlesController, TagsController],
  exports: [Articles],
})
export class ArticlesModule {}
