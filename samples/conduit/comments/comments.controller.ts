import { Controller, Delete, Get, Post } from '@nestjs/common';
import { ApiResponse, ApiSecurity } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, RequestInput, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { GONE } from '../articles/members';
import { ErrorResponse } from '../errors';
import { CurrentCaller, type Caller } from '../users/caller';
import { AddComment, DeleteComment, ListComments } from './use-cases';

@Controller('articles/:slug/comments')
@ApiSecurity('Token')
@ApiResponse({ status: '4XX', type: ErrorResponse, description: 'Any other refusal' })
export class CommentsController {
  constructor(
    @InjectUseCase(ListComments) private readonly listComments: Runner<ListComments>,
    @InjectUseCase(AddComment) private readonly addComment: Runner<AddComment>,
    @InjectUseCase(DeleteComment) private readonly deleteComment: Runner<DeleteComment>,
  ) {}

  @Get()
  @ApiSecurity({})
  @ApiUseCase(ListComments)
  list(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ListComments>> {
    return this.listComments.execute(input, caller);
  }

  @Post()
  @ApiUseCase(AddComment)
  @Respond({ success: 200, ...GONE })
  add(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<AddComment>> {
    return this.addComment.execute(input, caller);
  }

  @Delete(':id')
  @ApiUseCase(DeleteComment)
  @Respond({ success: 204 })
  remove(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<DeleteComment>> {
    return this.deleteComment.execute(input, caller);
  }
}
