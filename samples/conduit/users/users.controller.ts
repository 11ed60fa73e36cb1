import { Controller, Get, Post, Put } from '@nestjs/common';
import { ApiResponse, ApiSecurity } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, RequestInput, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { ErrorResponse } from '../errors';
import { CurrentCaller, type Caller } from './caller';
import { LogIn, Register, ShowUser, UpdateUser } from './use-cases';

const TAKEN = {
  emailTaken: { status: 422, detail: 'email has already been taken' },
  usernameTaken: { status: 422, detail: 'username has already been taken' },
};

@Controller()
@ApiResponse({ status: '4XX', type: ErrorResponse, description: 'Any other refusal' })
export class UsersController {
  constructor(
    @InjectUseCase(Register) private readonly registerUser: Runner<Register>,
    @InjectUseCase(LogIn) private readonly logInUser: Runner<LogIn>,
    @InjectUseCase(ShowUser) private readonly showUser: Runner<ShowUser>,
    @InjectUseCase(UpdateUser) private readonly updateUser: Runner<UpdateUser>,
  ) {}

  @Post('users')
  @ApiUseCase(Register)
  @Respond(TAKEN)
  register(@RequestInput() input: unknown): PendingOutcome<EndingsOf<Register>> {
    return this.registerUser.execute(input);
  }

  @Post('users/login')
  @ApiUseCase(LogIn)
  @Respond({ success: 200, wrongCredentials: { status: 401, detail: 'email or password is wrong' } })
  logIn(@RequestInput() input: unknown): PendingOutcome<EndingsOf<LogIn>> {
    return this.logInUser.execute(input);
  }

  @Get('user')
  @ApiSecurity('Token')
  @ApiUseCase(ShowUser)
  show(@CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ShowUser>> {
    return this.showUser.execute({}, caller);
  }

  @Put('user')
  @ApiSecurity('Token')
  @ApiUseCase(UpdateUser)
  @Respond({ ...TAKEN, nothingToChange: { status: 422, detail: 'user must have at least one change' } })
  update(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<UpdateUser>> {
    return this.updateUser.execute(input, caller);
  }
}
