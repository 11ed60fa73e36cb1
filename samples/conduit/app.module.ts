import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { CaseworkModule } from 'casework/nestjs';
import { ArticlesModule } from './articles/articles.module';
import { CommentsModule } from './comments/comments.module';
import { Database, DatabaseModule } from './database';
import { ErrorFilter, RESPONSES, toErrorBody } from './errors';
import { ProfilesModule } from './profiles/profiles.module';
import { UsersModule } from './users/users.module';

@Module({
  imports: [
    DatabaseModule,
    CaseworkModule.forRootAsync({
      inject: [Database],
      useFactory: ({ adapter }: Database) => ({
        strict: true,
        transaction: adapter,
        responses: RESPONSES,
        problem: toErrorBody,
      }),
    }),
    UsersModule,
    ProfilesModule,
    ArticlesModule,
    CommentsModule,
  ],
  providers: [{ provide: APP_FILTER, useClass: ErrorFilter }],
})
export class AppModule {}
