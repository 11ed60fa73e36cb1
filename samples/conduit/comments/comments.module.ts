import { Module } from '@nestjs/common';
import { provideUseCases } from 'casework/nestjs';
import { ArticlesModule } from '../articles/articles.module';
import { Comments } from './comments';
import { CommentsController } from './comments.controller';
import { AddComment, DeleteComment, ListComments } from './use-cases';

@Module({
  imports: [ArticlesModule],
  providers: [Comments, ...provideUseCases(ListComments, AddComment, DeleteComment)],
  controllers: [CommentsController],
})
export class CommentsModule {}
