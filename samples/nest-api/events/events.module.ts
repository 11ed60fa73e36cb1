import { Module } from '@nestjs/common';
import { provideUseCases } from 'casework/nestjs';
import { BookSeats } from './book-seats';
import { CreateEvent } from './create-event';
import { Events } from './events';
import { EventsController } from './events.controller';
import { ListEvents } from './list-events';

@Module({
  providers: [Events, ...provideUseCases(ListEvents, CreateEvent, BookSeats)],
  controllers: [EventsController],
})
export class EventsModule {}
