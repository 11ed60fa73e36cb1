import { Body, Controller, Post } from '@nestjs/common';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { SignIn } from './sign-in';
import { SignUp } from './sign-up';

@Controller()
export class AccountsController {
  constructor(
    @InjectUseCase(SignUp) private readonly signUp: Runner<SignUp>,
    @InjectUseCase(SignIn) private readonly signIn: Runner<SignIn>,
  ) {}

  @Post('users')
  @ApiUseCase(SignUp)
  @Respond({ emailTaken: 409 })
  createUser(@Body() body: unknown): PendingOutcome<EndingsOf<SignUp>> {
    return this.signUp.execute(body);
  }

  @Post('sessions')
  @ApiUseCase(SignIn)
  @Respond({ wrongCredentials: 401 })
  createSession(@Body() body: unknown): PendingOutcome<EndingsOf<SignIn>> {
    return this.signIn.execute(body);
  }
}
