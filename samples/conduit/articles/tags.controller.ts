import { Controller, Get } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { ErrorResponse } from '../errors';
import { ListTags } from './reading';

@Controller('tags')
@ApiResponse({ status: '4XX', type: ErrorResponse, description: 'Any other refusal' })
export class TagsController {
  constructor(@InjectUseCase(ListTags) private readonly listTags: Runner<ListTags>) {}

  @Get()
  @ApiUseCase(ListTags)
  list(): PendingOutcome<EndingsOf<ListTags>> {
    return this.listTags.execute();
  }
}
