import type { Transaction } from '@electric-sql/pglite';
import { Attribute, failure, Kind, PreCondition, Step, UseCase, type Call, type Failure } from 'casework';
import { Max, Min } from 'class-validator';
import { UserRequired, type Caller } from '../accounts/caller';
import type { User } from '../accounts/users';
import { Events, type Booking } from './events';

type Refusal = Failure<'eventNotFound'> | Failure<'notEnoughSeats', { seatsLeft: number }>;

@UseCase({ transaction: true })
export class BookSeats {
  @Attribute(Kind.Integer) readonly eventId!: number;
  @Attribute(Kind.Integer) @Min(1) @Max(6) readonly seats!: number;

  constructor(private readonly events: Events) {}

  @PreCondition() userRequired!: UserRequired;

  @Step()
  async takeSeats(_input: unknown, _caller: Caller, { transaction: tx }: Call<Transaction>): Promise<Refusal | void> {
    const event = await this.events.lock(tx, this.eventId);
    if (!event) return failure('eventNotFound');
    if (event.seatsLeft < this.seats) return failure('notEnoughSeats', { seatsLeft: event.seatsLeft });
    await this.events.takeSeats(tx, event.id, this.seats);
  }

  /** Its failure rolls the transaction back, which frees the seats again. */
  @Step()
  async record(
    _input: unknown,
    { user }: Caller,
    { transaction: tx }: Call<Transaction>,
  ): Promise<Booking | Failure<'alreadyBooked'>> {
    return (await this.events.addBooking(tx, this.eventId, (user as User).id, this.seats)) ?? failure('alreadyBooked');
  }
}
