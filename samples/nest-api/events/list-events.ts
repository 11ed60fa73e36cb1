import { Attribute, Kind, Step, UseCase } from 'casework';
import { Max, Min } from 'class-validator';
import { Events, type Event } from './events';

@UseCase()
export class ListEvents {
  @Attribute(Kind.Integer, { default: 0 }) @Min(0) @Max(10_000) readonly minSeats!: number;
  @Attribute(Kind.Integer, { default: 20 }) @Min(1) @Max(100) readonly limit!: number;

  constructor(private readonly events: Events) {}

  @Step()
  list(): Promise<Event[]> {
    return this.events.upcoming(this.minSeats, this.limit);
  }
}
