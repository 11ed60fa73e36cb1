import { Controller, Delete, Get, Post, Put } from '@nestjs/common';
import { ApiResponse, ApiSecurity } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, RequestInput, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { ErrorResponse } from '../errors';
import { CurrentCaller, type Caller } from '../users/caller';
import { Favorite, Unfavorite } from './favorites';
import { GONE } from './members';
import { ListArticles, ShowArticle, ShowFeed } from './reading';
import { CreateArticle, DeleteArticle, UpdateArticle } from './writing';

@Controller('articles')
@ApiSecurity('Token')
@ApiResponse({ status: '4XX', type: ErrorResponse, description: 'Any other refusal' })
export class ArticlesController {
  constructor(
    @InjectUseCase(ListArticles) private readonly listArticles: Runner<ListArticles>,
    @InjectUseCase(ShowFeed) private readonly showFeed: Runner<ShowFeed>,
    @InjectUseCase(ShowArticle) private readonly showArticle: Runner<ShowArticle>,
    @InjectUseCase(CreateArticle) private readonly createArticle: Runner<CreateArticle>,
    @InjectUseCase(UpdateArticle) private readonly updateArticle: Runner<UpdateArticle>,
    @InjectUseCase(DeleteArticle) private readonly deleteArticle: Runner<DeleteArticle>,
    @InjectUseCase(Favorite) private readonly favoriteArticle: Runner<Favorite>,
    @InjectUseCase(Unfavorite) private readonly unfavoriteArticle: Runner<Unfavorite>,
  ) {}

  @Get()
  @ApiSecurity({})
  @ApiUseCase(ListArticles)
  list(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ListArticles>> {
    return this.listArticles.execute(input, caller);
  }

  @Get('feed')
  @ApiUseCase(ShowFeed)
  feed(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ShowFeed>> {
    return this.showFeed.execute(input, caller);
  }

  @Get(':slug')
  @ApiSecurity({})
  @ApiUseCase(ShowArticle)
  show(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<ShowArticle>> {
    return this.showArticle.execute(input, caller);
  }

  @Post()
  @ApiUseCase(CreateArticle)
  create(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<CreateArticle>> {
    return this.createArticle.execute(input, caller);
  }

  @Put(':slug')
  @ApiUseCase(UpdateArticle)
  @Respond(GONE)
  update(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<UpdateArticle>> {
    return this.updateArticle.execute(input, caller);
  }

  @Delete(':slug')
  @ApiUseCase(DeleteArticle)
  @Respond({ success: 204 })
  remove(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<DeleteArticle>> {
    return this.deleteArticle.execute(input, caller);
  }

  @Post(':slug/favorite')
  @ApiUseCase(Favorite)
  @Respond({ success: 200, ...GONE })
  favorite(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<Favorite>> {
    return this.favoriteArticle.execute(input, caller);
  }

  @Delete(':slug/favorite')
  @ApiUseCase(Unfavorite)
  @Respond(GONE)
  unfavorite(@RequestInput() input: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<Unfavorite>> {
    return this.unfavoriteArticle.execute(input, caller);
  }
}
