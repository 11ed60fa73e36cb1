import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { provideUseCases } from 'casework/nestjs';
import { AccountsController } from './accounts.controller';
import { Authentication } from './caller';
import { SignIn } from './sign-in';
import { SignUp } from './sign-up';
import { Users } from './users';

@Module({
  providers: [Users, { provide: APP_GUARD, useClass: Authentication }, ...provideUseCases(SignUp, SignIn)],
  controllers: [AccountsController],
})
export class AccountsModule {}
