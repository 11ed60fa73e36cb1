import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import type { EndingsOf, PendingOutcome, Runner } from 'casework';
import { InjectUseCase, Respond } from 'casework/nestjs';
import { ApiUseCase } from 'casework/nestjs/swagger';
import { CurrentCaller, type Caller } from '../accounts/caller';
import { BookSeats } from './book-seats';
import { CreateEvent } from './create-event';
import { ListEvents } from './list-events';

@Controller('events')
export class EventsController {
  constructor(
    @InjectUseCase(ListEvents) private readonly listEvents: Runner<ListEvents>,
    @InjectUseCase(CreateEvent) private readonly createEvent: Runner<CreateEvent>,
    @InjectUseCase(BookSeats) private readonly bookSeats: Runner<BookSeats>,
  ) {}

  @Get()
  @ApiUseCase(ListEvents)
  list(@Query() query: unknown): PendingOutcome<EndingsOf<ListEvents>> {
    return this.listEvents.execute(query);
  }

  @Post()
  @ApiBearerAuth()
  @ApiUseCase(CreateEvent)
  @Respond({ userRequired: 401 })
  create(@Body() body: unknown, @CurrentCaller() caller: Caller): PendingOutcome<EndingsOf<CreateEvent>> {
    return this.createEvent.execute(body, caller);
  }

  @Post(':eventId/bookings')
  @ApiBearerAuth()
  @ApiUseCase(BookSeats)
  @Respond({ userRequired: 401, eventNotFound: 404, alreadyBooked: 409, notEnoughSeats: { status: 409, expose: true } })
  book(
    @Param() params: Record<string, string>,
    @Body() body: Record<string, unknown>,
    @CurrentCaller() caller: Caller,
  ): PendingOutcome<EndingsOf<BookSeats>> {
    return this.bookSeats.execute({ ...body, ...params }, caller);
  }
}
