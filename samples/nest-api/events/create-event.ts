import { Attribute, Kind, PreCondition, Step, UseCase } from 'casework';
import { Length, Max, Min, MinDate } from 'class-validator';
import { OrganiserRequired, UserRequired } from '../accounts/caller';
import { Events, type Event } from './events';

@UseCase()
export class CreateEvent {
  @Attribute(String, { trim: true, reject: (title: string) => title.includes('\0') })
  @Length(3, 80)
  readonly title!: string;
  @Attribute() @MinDate(() => new Date(), { message: 'startsAt must be in the future' }) readonly startsAt!: Date;
  @Attribute(Kind.Integer) @Min(1) @Max(10_000) readonly seats!: number;

  constructor(private readonly events: Events) {}

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() organiserRequired!: OrganiserRequired;

  @Step()
  create(): Promise<Event> {
    return this.events.add(this.title, this.startsAt, this.seats);
  }
}
