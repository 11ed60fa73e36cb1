import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { provideUseCases } from 'casework/nestjs';
import { Authentication } from './caller';
import { Tokens } from './tokens';
import { LogIn, Register, ShowUser, UpdateUser } from './use-cases';
import { Users } from './users';
import { UsersController } from './users.controller';

@Module({
  providers: [
    Users,
    Tokens,
    { provide: APP_GUARD, useClass: Authentication },
    ...provideUseCases(Register, LogIn, ShowUser, UpdateUser),
  ],
  controllers: [UsersController],
})
export class UsersModule {}
