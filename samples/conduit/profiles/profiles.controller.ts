import { Controller, Delete, Get, Post } from '@nestjs/common';
import { ApiResponse, ApiSecurity } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, RequestInput, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { ErrorResponse } from '../errors';
import { CurrentCaller, type Caller } from '../users/caller';
import { Follow, ShowProfile, Unfollow } from './use-cases';

@Controller('profiles/:username')
@ApiSecurity('Token')
@ApiResponse({ status: '4XX', type: ErrorResponse, description: 'Any other refusal' })
export class ProfilesController {
  constructor(
    @InjectUseCase(ShowProfile) private readonly showProfile: Runner<ShowProfile>,
    @InjectUseCase(Follow) private readonly followProfile: Runner<Follow>,
    @InjectUseCase(Unfollow) private readonly unfollowProfile: Runner<Unfollow>,
  ) {}

  @Get()
  @ApiSecurity({})
  @ApiUseCase(ShowProfile)
  show(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ShowProfile>> {
    return this.showProfile.execute(input, caller);
  }

  @Post('follow')
  @ApiUseCase(Follow)
  @Respond({ success: 200 })
  follow(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<Follow>> {
    return this.followProfile.execute(input, caller);
  }

  @Delete('follow')
  @ApiUseCase(Unfollow)
  unfollow(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<Unfollow>> {
    return this.unfollowProfile.execute(input, caller);
  }
}
